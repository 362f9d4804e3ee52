//! The default method: Galerkin's system where that is stable, and else the damped system
//!
//! `(K + i s GᵀG) u = b + i s Gᵀg`,  where `ρ² = ‖G u − g‖²` along Σ.
//!
//! It adds a loss that only a function with a residual feels: a mesh's spurious modes are damped, and
//! the exact solution still satisfies it.

mod damping;
mod dense;
mod strength;
mod whole;

pub(crate) use damping::is_real;
pub(crate) use dense::solve_dense;
pub(crate) use strength::Strength;
pub(crate) use whole::{WholeSystem, solve_by_multigrid, solve_whole};
