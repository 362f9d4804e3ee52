//! Why an answer is doubtful.

use std::fmt;

/// A reason to doubt an answer.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Warning {
    /// Refinement ended above the tolerance: it had stalled, or run out of rounds or of memory.
    Tolerance {
        /// The largest estimate.
        estimate: f64,
    },
    /// A film may carry a wave whose phase runs against its power. The absorber amplifies that, unseen by the estimate.
    BackwardWave {
        /// The film's slab in the stack.
        slab: usize,
    },
    /// The field at a sharp rim or tip is so singular that the estimate may be too small.
    Corner {
        /// Its radius and its height along the axis.
        place: [f64; 2],
    },
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Warning::Tolerance { estimate } => write!(formatter, "the tolerance was not reached: the estimate is {estimate:.1e}"),
            Warning::BackwardWave { .. } => formatter.write_str(
                "a film may carry a backward wave, which the absorber amplifies: the error may then be far above the estimate",
            ),
            Warning::Corner { place: [r, z] } => write!(
                formatter,
                "the corner at r = {r:.4}, z = {z:.4} is in or near its critical interval, so the error may exceed the estimate: round it"
            ),
        }
    }
}
