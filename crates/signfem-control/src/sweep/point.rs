//! One point of a sweep.

use crate::answer::{Estimates, Response};
use crate::discrete::blocks::Block;
use crate::method::Outcome;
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
    /// Whether the point shared its sparse factorisations with the others.
    pub factorised_once: bool,
    /// Reasons to doubt the answer.
    pub warnings: Vec<Warning>,
}

/// One point's solution on the skeleton.
pub(super) struct Traced<T> {
    /// On each part's `ε`.
    pub(super) factors: Vec<T>,
    pub(super) outcome: Outcome<T>,
    /// The solutions for the probes' functionals as loads; in a modal sweep, in its eigenvectors.
    pub(super) adjoints: Block,
}
