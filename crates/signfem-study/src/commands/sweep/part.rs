//! Some points of a sweep, which may have been solved in another process.

use crate::answer::Answer;
use crate::error::StudyError;
use crate::report::Timings;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// Each with its value of the parameter.
pub(super) type AtValues<V> = Vec<(f64, V)>;

/// The answers at some values of a sweep. It serialises without loss, for the same version of this crate, in a
/// self-describing format that has NaN and infinity.
#[derive(Debug, Default)]
pub struct SweepPart {
    pub(super) answers: AtValues<Answer>,
    pub(super) failures: AtValues<StudyError>,
    pub(super) timings: Timings,
    /// Empty unless the answers are those of one particle of a distribution.
    pub(super) node: Vec<f64>,
}

impl SweepPart {
    /// A part whose `values` have no answer, for this reason.
    pub fn failed(values: &[f64], message: &str) -> Self {
        Self::refused(values, message, false)
    }

    /// The same for the particle with this [`node`](crate::Variation::node).
    #[must_use]
    pub fn at_node(self, node: Vec<f64>) -> Self {
        Self { node, ..self }
    }

    pub(super) fn refused(values: &[f64], message: &str, is_bad_input: bool) -> Self {
        let failure = |&value: &f64| elsewhere((value, message.to_owned(), is_bad_input));
        Self {
            failures: values.iter().map(failure).collect(),
            ..Self::default()
        }
    }

    pub(super) fn followed_by(mut self, later: Self) -> Self {
        self.answers.extend(later.answers);
        self.failures.extend(later.failures);
        self.timings.add(&later.timings);
        self
    }
}

/// The value, the message, and whether the input is at fault.
type Failure = (f64, String, bool);

pub(super) fn elsewhere((value, message, is_bad_input): Failure) -> (f64, StudyError) {
    (
        value,
        StudyError::Elsewhere {
            message,
            is_bad_input,
        },
    )
}

/// The fields in their order.
type Message = (AtValues<Answer>, Vec<Failure>, Timings, Vec<f64>);

impl Serialize for SweepPart {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let failure =
            |(value, error): &(f64, StudyError)| (*value, error.to_string(), error.is_bad_input());
        let message: Message = (
            self.answers.clone(),
            self.failures.iter().map(failure).collect(),
            self.timings,
            self.node.clone(),
        );
        message.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for SweepPart {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (answers, failures, timings, node) = Message::deserialize(deserializer)?;
        Ok(Self {
            answers,
            failures: failures.into_iter().map(elsewhere).collect(),
            timings,
            node,
        })
    }
}
