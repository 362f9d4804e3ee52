//! The default method: Galerkin's solution where that is stable, and else a penalty on the residual.

mod dense;
mod penalty;
mod whole;

pub(crate) use dense::solve_dense;
pub(crate) use penalty::{Penalty, Weights, factorise_hessian};
pub(crate) use whole::solve_whole;
