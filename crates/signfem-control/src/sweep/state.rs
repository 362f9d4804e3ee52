//! One point's problem and its solution on the basis.

use ndarray::Array2;
use num_complex::Complex64;
use signfem_solvers::Pivoted;
use signfem_space::Scalar;

use crate::discrete::blocks::{Block, padded};
use crate::method::{Strength, is_real};
use crate::reduction::{Parameter, Projection, form};

pub(super) struct State<T> {
    /// On each part's `ε`.
    pub(super) factors: Vec<T>,
    /// Those times the parts' phases.
    pub(super) scales: Vec<Complex64>,
    pub(super) strength: Strength,
    // ADAPTER
    pub(super) solution: Block,
    pub(super) change: Block,
    pub(super) error: f64,
    pub(super) rounding: f64,
    pub(super) goal: f64,
    pub(super) allowed: Option<f64>,
    // END
}

impl<T: Scalar> State<T> {
    pub(super) fn new(factors: Vec<T>, scales: Vec<Complex64>, strength: Strength) -> Self {
        let none = Block::zeros((0, 1));
        Self {
            factors,
            scales,
            strength,
            solution: none.clone(),
            change: none,
            rounding: 0.0,
            goal: 0.0,
            error: f64::INFINITY,
            allowed: None,
        }
    }

    pub(super) fn parameter(&self) -> Parameter {
        Parameter {
            scales: self.scales.clone(),
            strength: self.strength.value,
        }
    }

    pub(super) fn factorised(&self, projection: &Projection<'_, T>) -> Pivoted<Complex64> {
        projection.basis.factorise(&self.parameter())
    }

    /// The point's own `D`.
    pub(super) fn energy_matrix(&self, projection: &Projection<'_, T>) -> Array2<f64> {
        projection.basis.energy(&self.parameter())
    }

    /// Coefficients from an earlier basis, on the present one.
    pub(super) fn padded(coefficients: &Block, projection: &Projection<'_, T>) -> Block {
        padded(coefficients, projection.width())
    }

    /// The answer's coefficients, and the `ρ²` of the imaginary part that a real problem drops.
    pub(super) fn settled(&self, projection: &Projection<'_, T>) -> (Block, f64) {
        let solution = Self::padded(&self.solution, projection);
        if T::IS_COMPLEX
            && !(self.strength.is_lossless && is_real(&projection.load(&self.scales, 0.0)))
        {
            return (solution, 0.0);
        }
        let roughness = projection.roughness(&self.scales, |_| true);
        (
            solution.mapv(|entry| entry.re.into()),
            form(roughness.view(), &solution.mapv(|entry| entry.im.into())),
        )
    }
}
