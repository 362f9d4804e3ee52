//! Regions whose `ε` dwarfs that of their surroundings.
//!
//! The level of the potential on such a region is set by fluxes that are smaller than its own stiffness by
//! the contrast, so rounding costs that many digits. The solution tends to a perfect conductor's as fast, so
//! the contrast is limited to where the two errors meet, and both go into the estimates.

mod limit;
mod pieces;
mod solves;

pub(crate) use limit::Contrasts;
pub(crate) use solves::{as_solved, raise_estimates, solve, solve_with_estimates};
