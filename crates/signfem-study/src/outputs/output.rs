//! Some quantities that share a place in the report and an estimate.

use super::path::{Key, Path, Text};
use super::quantity::Quantity;
use serde::{Deserialize, Serialize};

/// A relative error.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Estimate {
    pub(crate) total: f64,
    /// What refinement can lower, and so what a tolerance holds.
    pub(crate) reducible: f64,
}

/// The axis that a sweep draws an output against. Outputs with the same share a chart.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Chart {
    pub(crate) title: Text,
    /// Of the unit of length.
    pub(crate) power: usize,
    pub(crate) is_logarithmic: bool,
}

impl Chart {
    pub(crate) fn linear(title: &'static str, power: usize) -> Self {
        Self {
            title: title.into(),
            power,
            is_logarithmic: false,
        }
    }

    pub(crate) fn logarithmic(title: &'static str) -> Self {
        Self {
            is_logarithmic: true,
            ..Self::linear(title, 0)
        }
    }
}

/// What a sweep seeks peaks in.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Spectrum {
    pub(crate) name: Text,
    pub(crate) value: f64,
    pub(crate) estimate: f64,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Output {
    pub(crate) path: Path,
    pub(crate) quantities: Vec<Quantity>,
    pub(crate) estimate: Option<Estimate>,
    /// Where it was read.
    pub(crate) point: Option<Vec<f64>>,
    /// Keys of the report beside its numbers.
    pub(crate) notes: Vec<(Text, serde_json::Value)>,
    /// What ends its row in the summary.
    pub(crate) remark: Option<Text>,
    /// Of its row in the summary, if it has one.
    pub(crate) title: Option<Text>,
    /// Of the unit of length that this row names.
    pub(crate) power: usize,
    /// What a warning calls it, if a large estimate draws one.
    pub(crate) subject: Option<Text>,
    /// Whether its error comes from the output before it that has a subject, so that one warning does for both.
    pub(crate) follows: bool,
    pub(crate) chart: Option<Chart>,
    pub(crate) spectrum: Option<Spectrum>,
}

impl Output {
    pub(crate) fn new(
        path: impl IntoIterator<Item = impl Into<Key>>,
        quantities: impl IntoIterator<Item = Quantity>,
    ) -> Self {
        Self {
            path: Path(path.into_iter().map(Into::into).collect()),
            quantities: quantities.into_iter().collect(),
            ..Self::default()
        }
    }

    /// A warning about the `estimate` calls it `subject`.
    pub(crate) fn estimated(self, estimate: Estimate, subject: impl Into<Text>) -> Self {
        Self {
            estimate: Some(estimate),
            subject: Some(subject.into()),
            ..self
        }
    }

    pub(crate) fn following(self) -> Self {
        Self {
            follows: true,
            ..self
        }
    }

    pub(crate) fn at(self, point: &[f64]) -> Self {
        Self {
            point: Some(point.into()),
            ..self
        }
    }

    pub(crate) fn titled(self, title: &'static str) -> Self {
        Self {
            title: Some(title.into()),
            ..self
        }
    }

    pub(crate) fn charted(self, chart: Chart) -> Self {
        Self {
            chart: Some(chart),
            ..self
        }
    }

    /// Of the outputs that offer a spectrum, the last one's is taken.
    pub(crate) fn peaked(self, name: &'static str, value: f64, estimate: f64) -> Self {
        Self {
            spectrum: Some(Spectrum {
                name: name.into(),
                value,
                estimate,
            }),
            ..self
        }
    }

    /// Its place in a list of like outputs, as a probe has.
    pub(crate) fn index(&self) -> Option<usize> {
        match self.path.0.last()? {
            Key::Index(index) => Some(*index),
            Key::Name(_) => None,
        }
    }

    pub(crate) fn total_estimate(&self) -> Option<f64> {
        self.estimate.map(|estimate| estimate.total)
    }

    /// Those with this key.
    pub(crate) fn named(&self, key: &str) -> impl Iterator<Item = &Quantity> {
        (self.quantities.iter()).filter(move |quantity| quantity.key == key)
    }

    /// Each with its path, and with whether it stands in the report.
    pub(crate) fn numbers(&self) -> impl Iterator<Item = (Path, f64, bool)> {
        let values = self.quantities.iter().flat_map(|quantity| {
            (quantity.parts(&self.path)).map(|(path, value)| (path, value, !quantity.is_derived))
        });
        let estimate = self.total_estimate();
        values.chain(estimate.map(|estimate| (self.path.join(["estimate".into()]), estimate, true)))
    }
}
