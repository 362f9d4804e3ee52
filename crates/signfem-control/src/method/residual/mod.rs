//! The default method: Galerkin's system where that is stable, and else the damped system
//!
//! `(K + i s GᵀG) u = b + i s Gᵀg`,  where `ρ² = ‖G u − g‖²` along Σ.
//!
//! It adds a loss that only a function with a residual feels: a mesh's spurious modes are damped, and
//! the exact solution still satisfies it.

mod damping;
mod dense;
mod least_squares;
mod multigrid;
mod strength;
mod system;
mod whole;

pub(crate) use damping::is_real;
pub(crate) use dense::solve_dense;
pub(crate) use multigrid::solve_by_multigrid;
pub(crate) use strength::Strength;
pub(crate) use system::WholeSystem;
pub(crate) use whole::solve_whole;
