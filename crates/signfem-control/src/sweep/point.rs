//! One point of a sweep.

use crate::answer::{Estimates, Response};
use crate::warning::Warning;

/// What a sweep found for one set of factors.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SweepPoint<T> {
    /// The value and gradient at each probe.
    pub probes: Vec<(T, [T; 3])>,
    /// As in `response`.
    pub polarizability: Option<T>,
    /// If a field is applied.
    pub response: Option<Response<T>>,
    /// The relative error of each of those.
    pub estimates: Estimates,
    /// As in [`Statistics`](crate::Statistics).
    pub unknowns: usize,
    /// Whether the iteration, if there was one, reached its tolerance.
    pub converged: bool,
    /// Whether the point was solved on the reduced basis, with matrices and a factor or multigrid that are shared.
    pub factorised_once: bool,
    /// Reasons to doubt the answer.
    pub warnings: Vec<Warning>,
}
