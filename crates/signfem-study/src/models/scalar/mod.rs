//! What the physics with one scalar unknown share: they are transmission problems of `signfem-control`.

pub(super) mod blame;
mod check;
pub(super) mod coefficients;
mod corners;
pub(super) mod degree;
pub(super) mod discrete;
pub(super) mod field;
pub(super) mod harmonic;
mod model;
mod options;
mod outputs;
pub(super) mod physics;
pub(super) mod posedness;
mod refine;
pub(super) mod sum;
pub(crate) mod surface;
pub(super) mod term;
pub(super) mod unresolved;

pub(crate) use model::Scalar;
