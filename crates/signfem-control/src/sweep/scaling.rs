//! What one point of a sweep multiplies the system's terms by.

use ndarray::Array2;
use num_complex::Complex64;
use signfem_solvers::reduced::Projected;
use signfem_space::Scalar;

use crate::discrete::blocks::{Block, padded, quadratic_form};
use crate::method::{Strength, is_real};
use crate::reduction::{Parameter, Projection};

pub(super) struct Scaling<T> {
    /// On each part's `ε`.
    pub(super) factors: Vec<T>,
    /// Those times the parts' phases.
    pub(super) scales: Vec<Complex64>,
    pub(super) strength: Strength,
}

impl<T: Scalar> Scaling<T> {
    pub(super) fn parameter(&self) -> Parameter {
        Parameter {
            scales: self.scales.clone(),
            strength: self.strength.value,
        }
    }

    pub(super) fn factorised(&self, projection: &Projection<'_, T>) -> Projected {
        projection.basis.factorise(&self.parameter())
    }

    /// The point's own `D`.
    pub(super) fn energy_matrix(&self, projection: &Projection<'_, T>) -> Array2<f64> {
        projection.basis.energy(&self.parameter())
    }

    /// The answer's coordinates from the damped system's, and the `ρ²` of the imaginary part that a real problem drops.
    pub(super) fn settled(&self, projection: &Projection<'_, T>, damped: &Block) -> (Block, f64) {
        let solution = padded(damped, projection.width());
        if T::IS_COMPLEX
            && !(self.strength.is_lossless && is_real(&projection.load(&self.scales, 0.0)))
        {
            return (solution, 0.0);
        }
        let roughness = projection.roughness(&self.scales, |_| true);
        (
            solution.mapv(|entry| entry.re.into()),
            quadratic_form(roughness.view(), &solution.mapv(|entry| entry.im.into())),
        )
    }
}
