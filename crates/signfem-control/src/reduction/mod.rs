//! Galerkin's system `K u = b` on fewer unknowns, or as an operator.
//!
//! `D` is the same matrix with `|ε|` for `ε`, and is definite even where a side floats. The same
//! formulas hold with the interior unknowns eliminated ([`Dense`]), with nothing eliminated ([`Whole`]),
//! and on a small basis ([`Projection`]).

mod affine;
mod corner_terms;
mod cycle;
mod damped;
mod damping_terms;
mod dense;
mod energy;
mod lattice_terms;
mod operators;
mod projection;
mod pruned;
mod reaction_terms;
mod skeleton;
mod subdomain;
mod weight;
mod whole;

pub(crate) use affine::Affine;
pub(crate) use corner_terms::OutlineRows;
pub(crate) use damped::Parameter;
pub(crate) use dense::Dense;
pub(crate) use operators::{Definite, Neighbourhood, Reduction, STABLE};
pub(crate) use projection::Projection;
pub(crate) use pruned::Pruned;
pub(crate) use skeleton::Skeleton;
pub(crate) use subdomain::{Assembled, Subdomain};
pub(crate) use whole::{Selected, Whole};
