//! [`Whole`] with `D⁻¹` in single precision, for work that needs few digits or is corrected afterwards.

use ndarray::Array2;
use signfem_solvers::dense::column_products;
use signfem_solvers::{Factorisation, sparse_product};
use signfem_space::Scalar;

use super::operators::{Definite, Reduction};
use super::whole::Whole;
use crate::budget::check_memory;
use crate::options::Options;

/// The relative error of a solve beyond which the rounded factor is not used.
const WORST_ERROR: f64 = 1e-4;

pub(crate) struct SinglePrecision<'a, T> {
    whole: &'a Whole<'a, T>,
    pub(crate) energy: Box<dyn Factorisation + 'a>,
}

impl<'a, T: Scalar> SinglePrecision<'a, T> {
    /// `None` where the copy does not fit in memory, or `D` is too ill-conditioned for it.
    pub(crate) fn new(whole: &'a Whole<'a, T>, options: &Options) -> Option<Self> {
        check_memory(options, whole.bytes + whole.energy.bytes / 2).ok()?;
        let (matrix, energy) = (&whole.energy.matrix, whole.energy.rounded()?);
        // Rounding hurts most where the terms of the energy cancel most, and that is in a constant.
        let ones = Array2::<f64>::ones((matrix.rows(), 1));
        let load = sparse_product(matrix, ones.view());
        let miss = energy.solve(load.view()) - &ones;
        let square = column_products(&miss, &sparse_product(matrix, miss.view()))[0];
        let error = (square / load.sum()).sqrt();
        (error < WORST_ERROR).then_some(Self { whole, energy })
    }
}

impl<T: Scalar> Reduction<T> for SinglePrecision<'_, T> {
    fn galerkin(&self, block: &Array2<T>) -> Array2<T> {
        self.whole.galerkin(block)
    }
}

impl<T: Scalar> Definite for SinglePrecision<'_, T> {
    fn energy(&self, block: &Array2<f64>) -> Array2<f64> {
        self.whole.energy.apply(block)
    }

    fn solve_energy(&self, block: &Array2<f64>, _: bool) -> Array2<f64> {
        self.energy.solve(block.view())
    }
}
