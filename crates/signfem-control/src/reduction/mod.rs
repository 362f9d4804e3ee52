//! The problem in terms of the mean `m` and the jump `j` of the two sides' traces.
//!
//! Let `K m = b` be Galerkin's system, and `D` the same matrix with `|ε|` for `ε`. The traces
//! `m ± j/2` have matching fluxes exactly when `j = 2 D⁻¹(b − K m)`, so every `m` is a state of the
//! control problem. For complex `ε` the sign `±` becomes the conjugate of `ε/|ε|`.
//!
//! `D` is definite even where a side floats, and neither side is singled out. The same formulas hold
//! with the interior unknowns eliminated ([`Dense`]), in the eigenvectors of a sweep, and with
//! nothing eliminated ([`Whole`]), where `m ± j/2` solves each side's own equation of itself.

mod blocks;
mod dense;
mod gmres;
mod operators;
mod single_precision;
mod skeleton;
mod subdomain;
mod whole;

pub(crate) use blocks::{add_rows, as_column, take_rows};
pub(crate) use dense::Dense;
pub(crate) use operators::{Neighbourhood, Reduction, STABLE};
pub(crate) use single_precision::SinglePrecision;
pub(crate) use skeleton::{Pruned, Skeleton};
pub(crate) use subdomain::{Assembled, Subdomain};
pub(crate) use whole::Whole;
