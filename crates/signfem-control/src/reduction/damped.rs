//! An [`Affine`] system with one `D`, as a reduced basis takes it.

use ndarray::Array2;
use num_complex::Complex64;
use signfem_solvers::reduced::{System, Term};
use signfem_space::Scalar;
use sprs::CsMat;

use super::affine::Affine;
use super::energy::Energy;
use crate::discrete::blocks::Block;

/// `(K + i s GᵀG) u = b + i s Gᵀg`.
pub(crate) struct DampedSystem<'a, T> {
    pub(super) affine: &'a Affine<'a, T>,
    pub(super) energy: Energy,
}

/// What the system's coefficients depend on.
pub(crate) struct Parameter {
    /// Of each part.
    pub(crate) scales: Vec<Complex64>,
    /// `s`.
    pub(crate) strength: f64,
}

impl<T: Scalar> System for DampedSystem<'_, T> {
    type Parameter = Parameter;

    fn unknowns(&self) -> usize {
        self.affine.numbering.count()
    }

    fn matrices(&self) -> &[Term<CsMat<f64>>] {
        &self.affine.matrices
    }

    fn loads(&self) -> &[Term<Block>] {
        &self.affine.loads
    }

    fn matrix_coefficient(&self, term: usize, parameter: &Parameter) -> Complex64 {
        self.affine.matrix_weights[term].at(&parameter.scales, parameter.strength)
    }

    fn load_coefficient(&self, term: usize, parameter: &Parameter) -> Complex64 {
        self.affine.load_weights[term].at(&parameter.scales, parameter.strength)
    }

    /// The parts' stiffnesses come first, and the damping has no part in the energy.
    fn energy_coefficient(&self, term: usize, parameter: &Parameter) -> f64 {
        parameter.scales.get(term).map_or(0.0, |scale| scale.norm())
    }

    /// `D` has the first part's scale at one.
    fn energy_scale(&self, parameter: &Parameter) -> f64 {
        parameter.scales[0].norm()
    }

    fn energy(&self, block: &Array2<f64>) -> Array2<f64> {
        self.energy.apply(block)
    }

    fn solve_energy(&self, block: &Array2<f64>, accuracy: f64) -> Array2<f64> {
        self.energy.solve(block, accuracy)
    }
}
