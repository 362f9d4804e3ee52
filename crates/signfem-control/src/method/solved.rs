//! What a method finds.

use ndarray::Array2;
use signfem_space::Scalar;

use super::statistics::{Algorithm, Statistics};
use crate::options::Method;
use crate::stability::NEAR;
use crate::warning::Warning;

/// What the damped solution leaves of Galerkin's equations.
#[derive(Default)]
pub(crate) struct GalerkinDefect<T> {
    /// `b − K u`, at the nodes where it is not zero.
    pub(crate) defect: Vec<(u32, T)>,
    /// Its product with the applied potential less `u`, which makes the polarizability stationary.
    pub(crate) reaction: T,
    /// The `ρ²` of the imaginary part that a real problem drops.
    pub(crate) discarded: f64,
}

/// What a method found on the unknowns of its reduction.
pub(crate) struct SystemSolution<T> {
    pub(crate) traces: [Array2<T>; 2],
    pub(crate) jump_energy: f64,
    pub(crate) leftover: GalerkinDefect<T>,
    pub(crate) statistics: Statistics,
    /// The pencil's smallest singular value.
    pub(crate) stability: f64,
    /// The singular value of a true resonance, if one is near.
    pub(crate) resonance: Option<f64>,
    /// The same for an eigenvalue of a closed domain with a reaction.
    pub(crate) eigenvalue: Option<f64>,
}

impl<T: Scalar> SystemSolution<T> {
    pub(crate) fn continuous(trace: Array2<T>, algorithm: Algorithm, stability: f64) -> Self {
        let statistics = Statistics {
            solver: algorithm.solver(),
            algorithm,
            converged: true,
            ..Statistics::default()
        };
        Self {
            traces: [trace.clone(), trace],
            jump_energy: 0.0,
            leftover: GalerkinDefect::default(),
            statistics,
            stability,
            resonance: None,
            eigenvalue: None,
        }
    }

    /// Puts the damped solution in place of Galerkin's.
    pub(crate) fn replace(
        &mut self,
        trace: Array2<T>,
        leftover: GalerkinDefect<T>,
        converged: bool,
    ) {
        (self.traces, self.leftover) = ([trace.clone(), trace], leftover);
        self.statistics.converged = converged;
    }

    /// Galerkin's trace as a first guess, unless a resonance has swamped it.
    pub(crate) fn first_guess(&self) -> Array2<T> {
        if self.stability > 1e-3 {
            self.traces[0].clone()
        } else {
            Array2::zeros(self.traces[0].dim())
        }
    }

    pub(crate) fn warnings(&self, method: Method) -> impl Iterator<Item = Warning> {
        let Statistics {
            algorithm,
            converged,
            iterations,
            ..
        } = self.statistics;
        let stalled = (algorithm == Algorithm::Multigrid && !converged)
            .then_some(Warning::Stalled(iterations));
        stalled.into_iter().chain(
            (self
                .eigenvalue
                .map(|value| Warning::NearEigenvalue(2.0 * value)))
            .or_else(|| stability_warning(method, self.stability, self.resonance)),
        )
    }
}

/// From the pencil's smallest singular value, and that of a true resonance if one is near.
pub(crate) fn stability_warning(
    method: Method,
    stability: f64,
    resonance: Option<f64>,
) -> Option<Warning> {
    // A singular value far below that of the nearest true resonance is the mesh's own.
    let spurious = resonance.map_or(NEAR, |value| NEAR.min(0.1 * value));
    if method == Method::Galerkin && stability < spurious {
        return Some(Warning::UnstableMesh(2.0 * stability));
    }
    resonance.map(|value| Warning::NearResonance(2.0 * value))
}

/// The same on the mesh's nodes.
pub(crate) struct NodalSolution<T> {
    pub(crate) solved: SystemSolution<T>,
    /// Each side's.
    pub(crate) values: [Vec<T>; 2],
    /// Tikhonov's.
    pub(crate) control: Option<Vec<T>>,
}
