//! One small basis for many solves of a [`System`] that depends on a parameter.
//!
//! [`ReducedBasis`] holds the vectors and the system's terms on them, and solves for a parameter at
//! the cost of a small dense matrix. [`Greedy`] grows it until it serves a list of parameters.
//! Parameters that are far apart need separate bases, which [`groups`] tells.

mod basis;
mod greedy;
mod groups;
mod orthonormal;
mod system;

pub use basis::{ReducedBasis, least_bytes};
pub use greedy::{Approximation, Greedy, Tolerance};
pub use groups::{Group, groups};
pub use system::{System, Term};
