//! One point of a sweep.

use std::sync::Arc;

use num_complex::Complex64;
use signfem_space::Scalar;

use crate::answer::{Emission, Estimates, Response};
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
    /// If there is an emitter.
    pub emission: Option<Emission>,
    /// Of a lattice.
    pub effective: Option<[[T; 3]; 3]>,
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
    /// Some functions, node by node, and their weights in the solution.
    pub(super) functions: Option<(Arc<Vec<T>>, Vec<Complex64>)>,
}

impl<T: Scalar> SweepPoint<T> {
    /// The solution's value at each node. Only a revolved mesh keeps them, since its azimuthal orders have
    /// to be added.
    pub fn values(&self) -> Option<Vec<T>> {
        let (functions, weights) = self.functions.as_ref()?;
        let sum = |row: &[T]| {
            row.iter()
                .zip(weights)
                .map(|(&value, &weight)| value * T::from_complex(weight))
                .sum()
        };
        Some(functions.chunks_exact(weights.len()).map(sum).collect())
    }
}
