//! Cholesky's method, stopped before the kept unknowns. The Schur complement is what the root leaves over,
//! even where it is singular.

mod factor;
mod numeric;
mod panel;
mod rounded;

pub(crate) use factor::plan_multifrontal;
