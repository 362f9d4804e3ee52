//! An [`Affine`] system with one `D`, as a reduced basis takes it.

use ndarray::Array2;
use num_complex::Complex64;
use signfem_solvers::reduced::{System, Term, relative_distance};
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
    /// As in [`Affine`].
    pub(crate) scales: Vec<Complex64>,
    /// `s`.
    pub(crate) strength: f64,
    /// Whether noise takes the place of the load.
    pub(crate) is_search: bool,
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
        if parameter.is_search {
            return f64::from(self.affine.noise == Some(term)).into();
        }
        self.affine.load_weights[term].at(&parameter.scales, parameter.strength)
    }

    fn energy_coefficient(&self, term: usize, parameter: &Parameter) -> f64 {
        (parameter.scales[..self.affine.definite].get(term)).map_or(0.0, |scale| scale.norm())
    }

    /// A reaction's factor may be zero.
    fn distance(&self, first: &Parameter, second: &Parameter) -> f64 {
        let pair = |scale: usize| [first.scales[scale], second.scales[scale]];
        relative_distance((0..self.affine.definite).map(pair))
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
