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
    /// The stack carries a wave whose phase runs against its power, with so little loss that the absorber amplifies it,
    /// unseen by the estimate.
    BackwardWave {
        /// The lowest film that is a metal, or lies beside one.
        slab: usize,
    },
    /// The field at a sharp rim or tip is so singular that the estimate may be too small.
    Corner {
        /// Its radius and its height along the axis.
        place: [f64; 2],
    },
    /// The surface that is averaged over has a corner. The means converge slowly there, or are infinite.
    SharpSurface {
        /// Its radius and its height along the axis.
        place: [f64; 2],
    },
    /// Surface modes of higher multipoles than the mesh holds may lie nearer than the farthest mode of the list. They
    /// gather without end where a metal's ε is minus its neighbour's.
    Multipoles,
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Warning::Tolerance { estimate } => write!(formatter, "the tolerance was not reached: the estimate is {estimate:.1e}"),
            Warning::BackwardWave { .. } => formatter.write_str(
                "a film carries a backward wave with little loss, which the absorber amplifies: the error may be far above the estimate",
            ),
            Warning::SharpSurface { place: [r, z] } => write!(
                formatter,
                "the surface has a corner at r = {r:.4}, z = {z:.4}, where the field may be infinite, so its means may be far off: round it"
            ),
            Warning::Multipoles => formatter.write_str(
                "the list lacks surface modes of high multipoles, which gather where a metal's permittivity is minus its neighbour's: ask for fewer modes, or for a wavelength farther from there",
            ),
            Warning::Corner { place: [r, z] } => write!(
                formatter,
                "the corner at r = {r:.4}, z = {z:.4} is in or near its critical interval, so the error may exceed the estimate: round it"
            ),
        }
    }
}
