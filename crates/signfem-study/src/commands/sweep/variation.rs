use crate::error::StudyError;
use crate::report::SweepPoint;
use signfem_expression::Scope;
use signfem_problem::{Origin, ProblemError};
use std::borrow::Cow;
use std::str::FromStr;

/// Values of a parameter. It parses from `NAME=FROM:TO:COUNT`: evenly spaced ones, both ends included.
#[derive(Clone, Debug, PartialEq)]
pub struct Variation {
    pub(crate) name: String,
    pub(crate) values: Vec<f64>,
    pub(crate) node: Vec<f64>,
}

fn refusal(message: impl AsRef<str>) -> ProblemError {
    Origin::named("--vary").error(message)
}

impl Variation {
    /// The most values in a sweep.
    pub const MAX_COUNT: usize = 100_000;

    /// `count` values of the parameter `name`.
    pub fn new(
        name: impl Into<String>,
        from: f64,
        to: f64,
        count: usize,
    ) -> Result<Self, ProblemError> {
        if !(to - from).is_finite() {
            return Err(refusal("the ends must be finite"));
        }
        let fewest = if from == to { 1 } else { 2 };
        if !(fewest..=Self::MAX_COUNT).contains(&count) {
            let most = Self::MAX_COUNT;
            return Err(refusal(format!(
                "the count includes both ends: it must be from {fewest} to {most}"
            )));
        }
        let last = count - 1;
        let value = |index: usize| match index {
            0 => from,
            _ if index == last => to,
            _ => between(from, to, index as f64 / last as f64),
        };
        Ok(Self {
            name: name.into(),
            values: (0..count).map(value).collect(),
            node: Vec::new(),
        })
    }

    /// Any values of the parameter `name`, in any order.
    pub fn of(name: impl Into<String>, values: Vec<f64>) -> Result<Self, ProblemError> {
        let name = name.into();
        let refusal =
            |message: String| Origin::named(format!("the values of `{name}`")).error(message);
        if !(1..=Self::MAX_COUNT).contains(&values.len()) {
            let (most, count) = (Self::MAX_COUNT, values.len());
            return Err(refusal(format!(
                "there must be from 1 to {most}, not {count}"
            )));
        }
        if let Some(value) = values.iter().find(|value| !value.is_finite()) {
            return Err(refusal(format!("they must be finite, but one is {value}")));
        }
        Ok(Self {
            name,
            values,
            node: Vec::new(),
        })
    }

    /// The values.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// In a part that is one particle of a distribution, which one; and otherwise empty.
    pub fn node(&self) -> &[f64] {
        &self.node
    }

    /// The same for the particle with this [`node`](Self::node).
    #[must_use]
    pub fn at_node(self, node: Vec<f64>) -> Self {
        Self { node, ..self }
    }

    /// Some of its values.
    pub(crate) fn part(&self, values: Vec<f64>, node: Vec<f64>) -> Self {
        let name = self.name.clone();
        Self { name, values, node }
    }

    /// Each value once, rising or falling: a basis grows by the gaps between neighbours.
    pub(crate) fn monotone(&self) -> Cow<'_, [f64]> {
        if self.values.is_sorted_by(|a, b| a < b) || self.values.is_sorted_by(|a, b| a > b) {
            return Cow::Borrowed(&self.values);
        }
        let mut values = self.values.clone();
        values.sort_by(f64::total_cmp);
        values.dedup();
        Cow::Owned(values)
    }

    /// The `points` of those, as the values were given.
    pub(crate) fn arranged(&self, points: Vec<SweepPoint>) -> Vec<SweepPoint> {
        if matches!(self.monotone(), Cow::Borrowed(_)) {
            return points;
        }
        let at = |&value: &f64| {
            let point = points.get(points.partition_point(|point| point.value < value))?;
            (point.value == value).then(|| point.clone())
        };
        self.values.iter().filter_map(at).collect()
    }

    pub(crate) fn failed_at(&self, value: f64, cause: StudyError) -> StudyError {
        StudyError::AtValue {
            parameter: self.name.clone(),
            value,
            cause: Box::new(cause),
        }
    }
}

/// Without the rounding noise that would turn 0.3 into 0.30000000000000004, or 0 into 1e-17.
fn between(from: f64, to: f64, fraction: f64) -> f64 {
    let value = from + (to - from) * fraction;
    if value.abs() < 1e-14 * from.abs() {
        return 0.0;
    }
    format!("{value:.13e}").parse().unwrap_or(value)
}

impl FromStr for Variation {
    type Err = ProblemError;

    fn from_str(text: &str) -> Result<Self, ProblemError> {
        let usage = || {
            refusal(format!(
                "`{text}` is not NAME=FROM:TO:COUNT, as in wavelength=400:700:61"
            ))
        };
        let (name, range) = text.split_once('=').ok_or_else(usage)?;
        let [from, to, count] = range.split(':').collect::<Vec<_>>()[..] else {
            return Err(usage());
        };
        let end = |text: &str| {
            let value = Scope::new()
                .parse(text)
                .map_err(|error| refusal(format!("in `{text}`: {error}")))?;
            value
                .constant()
                .filter(|value| value.im == 0.0)
                .map(|value| value.re)
                .ok_or_else(usage)
        };
        Self::new(
            name.trim(),
            end(from)?,
            end(to)?,
            count.trim().parse().map_err(|_| usage())?,
        )
    }
}
