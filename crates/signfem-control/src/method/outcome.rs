//! What a method finds.

use ndarray::Array2;
use signfem_space::Scalar;

use super::statistics::{Algorithm, Statistics};
use crate::options::Method;
use crate::stability::NEAR;
use crate::warning::Warning;

/// What a method found on the unknowns of its reduction.
pub(crate) struct Outcome<T> {
    pub(crate) traces: [Array2<T>; 2],
    pub(crate) jump_energy: f64,
    pub(crate) statistics: Statistics,
    /// The pencil's smallest singular value.
    pub(crate) stability: f64,
    /// The singular value of a true resonance, if one is near.
    pub(crate) resonance: Option<f64>,
}

impl<T: Scalar> Outcome<T> {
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
            statistics,
            stability,
            resonance: None,
        }
    }

    /// Galerkin's trace as a first guess, unless a resonance has swamped it.
    pub(crate) fn first_guess(&self) -> Array2<T> {
        if self.stability > 1e-8 {
            self.traces[0].clone()
        } else {
            Array2::zeros(self.traces[0].dim())
        }
    }

    pub(crate) fn warning(&self, method: Method) -> Option<Warning> {
        // A singular value far below that of the nearest true resonance is the mesh's own.
        let spurious = self.resonance.map_or(NEAR, |value| NEAR.min(0.1 * value));
        if method == Method::Galerkin && self.stability < spurious {
            return Some(Warning::UnstableMesh(2.0 * self.stability));
        }
        self.resonance
            .map(|value| Warning::NearResonance(2.0 * value))
    }
}

/// An outcome on the mesh's nodes.
pub(crate) struct Found<T> {
    pub(crate) outcome: Outcome<T>,
    /// Each side's.
    pub(crate) values: [Vec<T>; 2],
    /// Tikhonov's.
    pub(crate) control: Option<Vec<T>>,
}
