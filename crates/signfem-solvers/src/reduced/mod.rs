//! One small basis for many solves of a [`System`] that depends on a parameter.
//!
//! [`ReducedBasis`] holds the vectors and the system's terms on them, and solves for a parameter at
//! the cost of a small dense matrix. It grows in either of two ways, until it serves a list of parameters:
//!
//! | | Takes | Suits |
//! |---|---|---|
//! | [`Greedy`] | solves with one positive definite matrix, for which multigrid will do | statics. Parameters that are far apart need separate bases, which [`groups`] tells |
//! | [`Anchored`] | factors of the system itself, at a few of the parameters; [`Direct`] makes them, and [`Assembly`] the matrices for a solver of your own | waves |
//!
//! [`Interpolation`] turns a load, a functional or a boundary's terms into fixed vectors times coefficients.

mod anchored;
mod anchors;
mod approximation;
mod assembly;
mod basis;
mod direct;
mod greedy;
mod groups;
mod interpolation;
mod narrow;
mod orthonormal;
mod packed;
mod projected;
mod residual;
mod system;

pub use anchored::{Anchored, Factoring};
pub use approximation::Approximation;
pub use assembly::Assembly;
pub use basis::{ReducedBasis, least_bytes};
pub use direct::Direct;
pub use greedy::{Greedy, Tolerance};
pub use groups::{Group, groups};
pub use interpolation::Interpolation;
pub use projected::Projected;
pub use system::{LowRank, System, Term, relative_distance};
