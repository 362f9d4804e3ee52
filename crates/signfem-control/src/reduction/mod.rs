//! Galerkin's system `K u = b` on fewer unknowns, or as an operator.
//!
//! `D` is the same matrix with `|ε|` for `ε`, and is definite even where a side floats. The same
//! formulas hold with the interior unknowns eliminated ([`Dense`]), with nothing eliminated ([`Whole`]),
//! and on a small basis ([`Projection`]).

mod affine;
mod basis;
mod cocg;
mod cycle;
mod dense;
mod energy;
mod gmres;
mod operators;
mod projection;
mod pruned;
mod single_precision;
mod skeleton;
mod subdomain;
mod whole;

pub(crate) use affine::Affine;
pub(crate) use cocg::{Iterate, cocg, overlaps};
pub(crate) use dense::Dense;
pub(crate) use operators::{Definite, Neighbourhood, Reduction, STABLE};
pub(crate) use projection::{Projection, Share, form};
pub(crate) use pruned::Pruned;
pub(crate) use single_precision::SinglePrecision;
pub(crate) use skeleton::Skeleton;
pub(crate) use subdomain::{Assembled, Subdomain};
pub(crate) use whole::{Selected, Whole};
