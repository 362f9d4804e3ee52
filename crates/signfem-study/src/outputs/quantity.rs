//! One real or complex number of an output, and how it is shown.

use super::path::{Key, Path, Text};
use serde::{Deserialize, Serialize};
use signfem_space::Complex64;

/// A number with a relative error shows six digits at most.
const LEAST_SHOWN: f64 = 1e-5;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Quantity {
    /// Under the output's path; its imaginary part has `_im` after it. With none, a real number stands at
    /// that path itself, and a complex one under `re` and `im`.
    pub(crate) key: Text,
    /// Its place in a vector or a matrix.
    pub(crate) index: Vec<usize>,
    pub(crate) re: f64,
    pub(crate) im: Option<f64>,
    /// The size of its error.
    pub(crate) uncertainty: Option<f64>,
    /// The size of the last digit that the summary shows, if that is not the uncertainty.
    pub(crate) resolution: Option<f64>,
    /// What precedes it in the summary, if it stands there.
    pub(crate) label: Option<Text>,
    /// Its name in the output's chart, if it is drawn.
    pub(crate) curve: Option<Text>,
    pub(crate) is_dashed: bool,
    /// Whether the summary leaves it out where no digit of it is known.
    pub(crate) is_minor: bool,
    /// Whether the report leaves it out, since it follows from the others.
    pub(crate) is_derived: bool,
    /// Whether it is complex in other problems, and so throughout a sweep that has one of those.
    pub(crate) may_be_complex: bool,
}

impl Quantity {
    pub(crate) fn real(key: &'static str, re: f64) -> Self {
        Self {
            key: key.into(),
            re,
            ..Self::default()
        }
    }

    pub(crate) fn complex(key: &'static str, value: Complex64) -> Self {
        Self {
            im: Some(value.im),
            ..Self::real(key, value.re)
        }
    }

    /// Without its imaginary part if the problem `is_real`.
    pub(crate) fn of_field(key: &'static str, value: Complex64, is_real: bool) -> Self {
        Self {
            im: (!is_real).then_some(value.im),
            may_be_complex: true,
            ..Self::real(key, value.re)
        }
    }

    pub(crate) fn at(self, index: &[usize]) -> Self {
        Self {
            index: index.into(),
            ..self
        }
    }

    pub(crate) fn within(self, uncertainty: f64) -> Self {
        Self {
            uncertainty: Some(uncertainty),
            ..self
        }
    }

    /// With this relative error. It shows the digits that this leaves of `size`.
    pub(crate) fn within_part(self, estimate: f64, size: f64) -> Self {
        Self {
            uncertainty: Some(self.re.abs() * estimate),
            resolution: Some(size.abs() * estimate.max(LEAST_SHOWN)),
            ..self
        }
    }

    pub(crate) fn labelled(self, label: impl Into<Text>) -> Self {
        Self {
            label: Some(label.into()),
            ..self
        }
    }

    pub(crate) fn drawn(self, curve: impl Into<Text>) -> Self {
        Self {
            curve: Some(curve.into()),
            ..self
        }
    }

    /// In the summary and in the chart.
    pub(crate) fn shown(self, name: impl Into<Text>) -> Self {
        let name = name.into();
        self.labelled(name.clone()).drawn(name)
    }

    pub(crate) fn dashed(self) -> Self {
        Self {
            is_dashed: true,
            ..self
        }
    }

    pub(crate) fn minor(self) -> Self {
        Self {
            is_minor: true,
            ..self
        }
    }

    pub(crate) fn derived(self) -> Self {
        Self {
            is_derived: true,
            ..self
        }
    }

    /// Its real part and any imaginary one, in an output at this `path`.
    pub(super) fn parts(&self, path: &Path) -> impl Iterator<Item = (Path, f64)> + use<> {
        let place = |key: Option<Text>| {
            path.join(
                (key.map(Key::Name).into_iter()).chain(self.index.iter().copied().map(Key::Index)),
            )
        };
        let key = Some(self.key.clone()).filter(|key| !key.is_empty());
        let imaginary = self.im.map(|im| {
            let name = key
                .as_ref()
                .map_or("im".into(), |key| format!("{key}_im").into());
            (place(Some(name)), im)
        });
        let real = place(key.or(self.im.map(|_| "re".into())));
        std::iter::once((real, self.re)).chain(imaginary)
    }
}
