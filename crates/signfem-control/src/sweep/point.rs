//! One point of a sweep.

use ndarray::Array2;

use crate::warning::Warning;

/// What a sweep found for one set of factors.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SweepPoint<T> {
    /// The value and gradient at each probe.
    pub probes: Vec<(T, [T; 3])>,
    /// As in [`Response`](crate::Response), if a field is applied.
    pub polarizability: Option<T>,
    /// Whether the iteration, if there was one, reached its tolerance.
    pub converged: bool,
    /// Whether the point shared its sparse factorisations with the others.
    pub factorised_once: bool,
    /// Reasons to doubt the answer.
    pub warnings: Vec<Warning>,
}

/// One point's solution on the skeleton.
pub(super) struct Traces<T> {
    /// For each part, a column.
    pub(super) by_part: Vec<Array2<T>>,
    pub(super) converged: bool,
    pub(super) warning: Option<Warning>,
}
