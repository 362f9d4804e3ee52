//! What one azimuthal order gives.

use super::field::Potential;
use signfem_assembly::ErrorNorms;
use signfem_control::{Estimated, Marking, Outputs, Statistics, SweepPoint, Warning};
use signfem_mesh::Mesh;
use signfem_space::{Complex64, Scalar};

pub(crate) struct Term {
    pub(crate) outputs: Outputs<Complex64>,
    pub(crate) is_real: bool,
    pub(crate) warnings: Vec<Warning>,
    pub(crate) unknowns: usize,
    pub(crate) converged: bool,
    pub(crate) is_reduced: bool,
    route: Route,
}

enum Route {
    Single(Box<Single>),
    /// What makes the nodes' values, on a revolved mesh.
    Swept(Box<dyn Fn() -> Option<Vec<Complex64>> + Send + Sync>),
}

/// What only a single solve leaves.
pub(crate) struct Single {
    pub(crate) potential: Potential,
    pub(crate) statistics: Statistics,
    /// Against the exact solution.
    pub(crate) errors: Option<ErrorNorms>,
    /// Tikhonov's.
    pub(crate) lambda: Option<f64>,
    /// Each cell's part of the estimate; their squares sum to its square.
    pub(crate) indicators: Vec<f64>,
    pub(crate) marking: Marking,
    /// For each corner element, the part of the estimate that only a smaller patch lowers.
    pub(crate) neglected: Vec<f64>,
}

impl Term {
    pub(super) fn of_solve<T: Scalar>(
        solved: Estimated<T>,
        potential: Potential,
        errors: Option<ErrorNorms>,
        lambda: Option<f64>,
    ) -> Self {
        let statistics = solved.solution.statistics().clone();
        Self {
            outputs: solved.outputs().to_complex(),
            is_real: !T::IS_COMPLEX,
            warnings: solved.solution.warnings().to_vec(),
            unknowns: statistics.unknowns,
            converged: statistics.converged,
            is_reduced: false,
            route: Route::Single(Box::new(Single {
                marking: solved.marking(),
                indicators: solved.estimate.cells,
                neglected: solved.neglected,
                potential,
                statistics,
                errors,
                lambda,
            })),
        }
    }

    pub(super) fn of_point<T: Scalar>(point: SweepPoint<T>) -> Self {
        Self {
            outputs: point.outputs().to_complex(),
            is_real: !T::IS_COMPLEX,
            warnings: point.warnings.clone(),
            unknowns: point.unknowns,
            converged: point.converged,
            is_reduced: point.factorised_once,
            route: Route::Swept(Box::new(move || {
                Some(point.values()?.into_iter().map(Into::into).collect())
            })),
        }
    }

    pub(crate) fn single(&self) -> Option<&Single> {
        match &self.route {
            Route::Single(single) => Some(single),
            Route::Swept(_) => None,
        }
    }

    pub(super) fn into_single(self) -> Option<Single> {
        match self.route {
            Route::Single(single) => Some(*single),
            Route::Swept(_) => None,
        }
    }

    /// On a revolved mesh, the nodes' values in each layer, and the layer of each region.
    pub(crate) fn layers(&self, mesh: &Mesh) -> Option<(Vec<Vec<Complex64>>, Vec<usize>)> {
        match &self.route {
            Route::Single(single) => Some(single.potential.layers()),
            Route::Swept(values) => Some((vec![values()?], vec![0; mesh.region_names().len()])),
        }
    }
}

/// Entry by entry.
pub(super) fn largest(lists: impl Iterator<Item = Vec<f64>>) -> Vec<f64> {
    let larger = |a: Vec<f64>, b: Vec<f64>| a.into_iter().zip(b).map(|(a, b)| a.max(b)).collect();
    lists.reduce(larger).unwrap_or_default()
}
