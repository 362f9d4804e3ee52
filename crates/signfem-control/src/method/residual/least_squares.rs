//! The damped system as a minimum.

use num_complex::Complex64;
use signfem_solvers::krylov::Iterate;
use signfem_solvers::{Context, Observer, Quadratic, Stop, lbfgs};
use signfem_space::Scalar;

use super::damping::Damping;
use crate::budget::MOST_ITERATIONS;
use crate::discrete::blocks::{Block, conjugate};
use crate::reduction::{Selected, Whole};

/// The damped system's residual in the norm of `D⁻¹`: something for L-BFGS to minimise.
pub(super) struct LeastSquares<'a, T> {
    pub(super) whole: &'a Whole<'a, T>,
    pub(super) near: &'a Selected<T>,
    pub(super) damping: &'a Damping<T>,
    pub(super) context: Context<'a>,
}

impl<T: Scalar> LeastSquares<'_, T> {
    fn apply(&self, block: &Block) -> Block {
        self.damping.add(self.whole.apply(block), block)
    }

    /// `Aᴴ D⁻¹ residual`, as `A` is symmetric.
    fn descent(&self, residual: &Block) -> Block {
        conjugate(&self.apply(&conjugate(&self.whole.energy.invert(residual))))
    }

    pub(super) fn solve(&self, load: &Block) -> Iterate {
        let load = load
            - self.damping.add_with_data(
                self.near,
                Block::zeros(load.dim()),
                &Block::zeros(load.dim()),
            );
        let minimum = lbfgs(
            self,
            &self.descent(&load),
            &Stop::new(1e-11, MOST_ITERATIONS),
        );
        let residual = load - self.apply(&minimum.solution);
        let mut iterate = Iterate::new(minimum.solution, residual);
        (iterate.iterations, iterate.converged) = (minimum.iterations, minimum.converged);
        iterate
    }
}

impl<T: Scalar> Quadratic<Complex64> for LeastSquares<'_, T> {
    fn hessian(&self, block: &Block) -> Block {
        self.descent(&self.apply(block))
    }

    fn precondition(&self, block: &Block) -> Block {
        self.whole.energy.invert(block)
    }

    fn observe(&self, iteration: usize, _: f64) {
        self.context.progress(iteration, None);
    }
}
