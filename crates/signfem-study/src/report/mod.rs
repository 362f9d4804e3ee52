//! The reports. They serialise to the JSON that the commands print, under these names.

mod check;
mod complex;
mod convergence;
mod decay;
mod effective;
mod envelope;
mod errors;
mod measured;
mod mesh;
mod misfit;
mod modes;
mod peak;
mod probe;
pub(crate) mod released;
mod response;
mod solve;
mod sweep;
mod timings;
mod tmatrix;
mod wave;

pub use crate::digits::{place, rounded, supported};
#[doc(hidden)]
pub use crate::digits::{spell_complex, spell_estimate};
pub use crate::outputs::Outputs;
pub use check::{Check, Corner};
pub use complex::Complex;
pub use convergence::{Convergence, Measure, Rates};
pub use decay::Decay;
pub use effective::Effective;
pub use envelope::Report;
pub use errors::Errors;
pub use measured::Measured;
pub use mesh::{Description, MeshSize, RegionSize};
pub use misfit::Misfit;
pub use modes::{Mode, Modes};
pub use peak::Peak;
pub use probe::Probe;
pub use response::{CrossSection, Enhancement, Response};
pub(crate) use solve::Statistics;
pub use solve::{Solve, Step};
pub use sweep::{Sweep, SweepPoint};
pub use timings::Timings;
pub(crate) use timings::timed;
pub use tmatrix::{TMatrix, TMatrixPoint};
pub use wave::{FarField, Scattered};
