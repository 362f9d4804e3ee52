//! One point of a sweep.

use std::sync::Arc;

use num_complex::Complex64;
use signfem_space::Scalar;

use crate::estimate::Estimates;
use crate::outputs::{Emission, Outputs, Response, Scattering};
use crate::single::Estimated;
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
    /// In a wave.
    pub scattering: Option<Scattering>,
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
    /// The nodes inside corner elements, whose values are not those functions'.
    pub(super) inner_values: Vec<(u32, T)>,
    pub(super) outputs: Outputs<T>,
}

impl<T: Scalar> SweepPoint<T> {
    /// A point that a basis serves, with no reason for doubt.
    pub(super) fn new(outputs: Outputs<T>, unknowns: usize) -> Self {
        Self {
            probes: outputs.probes.clone(),
            polarizability: outputs.response.map(|response| response.polarizability),
            response: outputs.response,
            emission: outputs.emission,
            effective: outputs.effective,
            scattering: outputs.scattering.clone(),
            estimates: outputs.estimates.clone(),
            unknowns,
            converged: true,
            factorised_once: true,
            warnings: Vec::new(),
            functions: None,
            inner_values: Vec::new(),
            outputs,
        }
    }

    /// That of a single solve.
    pub(super) fn of(found: Estimated<'_, T>) -> Self {
        let (space, mesh) = (found.solution.space, found.solution.space.mesh());
        let merged = || {
            let (mut merged, by_region) = (
                vec![T::zero(); space.node_count()],
                found.solution.by_region(),
            );
            for cell in 0..mesh.cell_count() {
                (space.cell_nodes(cell).iter()).for_each(|&node| {
                    merged[node as usize] = by_region[mesh.region(cell)][node as usize]
                });
            }
            (merged.into(), vec![1.0.into()])
        };
        Self {
            functions: mesh.is_revolved().then(merged),
            converged: found.solution.statistics.converged,
            factorised_once: false,
            warnings: found.solution.warnings,
            ..Self::new(found.outputs, found.solution.statistics.unknowns)
        }
    }

    /// All that is read from the solution. The fields of the same names are copies of it.
    pub fn outputs(&self) -> &Outputs<T> {
        &self.outputs
    }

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
        let mut values = Vec::from_iter(functions.chunks_exact(weights.len()).map(sum));
        (self.inner_values.iter()).for_each(|&(node, value)| values[node as usize] = value);
        Some(values)
    }
}
