//! Factorisations by dense fronts, on the tree of a nested dissection.
//!
//! Subtrees run on separate threads, in the factorisation and in the solves, and a solve for a few rows
//! visits only their ancestors. `definite` is Cholesky's method, and `pivoting` is LDLᵀ and LU.

mod buffer;
mod definite;
mod front;
mod pivoting;
mod sweeps;

pub(crate) use definite::plan_multifrontal;
pub(crate) use pivoting::{Structure, Triangles};
