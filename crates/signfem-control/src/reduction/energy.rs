//! `D` on all unknowns, with its factor or its multigrid.

use ndarray::Array2;
use signfem_solvers::compact::{Compact, compact, product};
use signfem_solvers::{Condensation, Context, Quadratic, Stop, conjugate_gradient};
use signfem_space::{Numbering, Scalar};
use sprs::CsMat;

use super::cycle::Cycle;
use super::operators::Definite;
use crate::budget::MOST_CYCLES;
use crate::error::ControlError;
use crate::options::Backend;

pub(crate) struct Energy {
    pub(super) matrix: Compact<f64>,
    inverse: Inverse,
    /// Of the inverse.
    pub(crate) bytes: usize,
}

enum Inverse {
    /// With nothing kept, eliminating is solving.
    Factorised(Box<dyn Condensation>),
    Multigrid(Box<Cycle>),
}

impl Energy {
    /// Refuses an inverse that would not fit in memory.
    pub(crate) fn new(
        matrix: CsMat<f64>,
        numbering: &Numbering<'_>,
        by_multigrid: bool,
        backend: Backend,
        context: Context<'_>,
    ) -> Result<Self, ControlError> {
        let (inverse, bytes) = if by_multigrid {
            let bytes = 32 * matrix.nnz();
            context.check_memory(bytes)?;
            (
                Inverse::Multigrid(Cycle::new(&matrix, numbering, backend)?.into()),
                bytes,
            )
        } else {
            let plan = backend
                .library()?
                .condensation(&matrix, &numbering.points())?;
            let bytes = plan.bytes();
            (Inverse::Factorised(plan.run_within(context)?.0), bytes)
        };
        Ok(Self {
            matrix: compact(matrix),
            inverse,
            bytes,
        })
    }

    /// `D · block`.
    pub(crate) fn apply<U: Scalar>(&self, block: &Array2<U>) -> Array2<U> {
        product(&self.matrix, block.view())
    }

    /// `D⁻¹ · block`, or one cycle in its place.
    pub(crate) fn invert<U: Scalar>(&self, block: &Array2<U>) -> Array2<U> {
        match &self.inverse {
            Inverse::Factorised(factor) => factor.eliminate(block.view()),
            Inverse::Multigrid(cycle) => cycle.apply(block),
        }
    }

    /// `D⁻¹ · block`, with a relative error of about `accuracy` at most.
    pub(crate) fn solve(&self, block: &Array2<f64>, accuracy: f64) -> Array2<f64> {
        match &self.inverse {
            Inverse::Factorised(_) => self.invert(block),
            Inverse::Multigrid(_) => {
                conjugate_gradient(self, block, &Stop::new(accuracy, MOST_CYCLES)).solution
            }
        }
    }
}

impl Definite for Energy {
    fn energy(&self, block: &Array2<f64>) -> Array2<f64> {
        self.apply(block)
    }

    fn solve_energy(&self, block: &Array2<f64>, is_last: bool) -> Array2<f64> {
        if is_last {
            self.solve(block, 0.25)
        } else {
            self.invert(block)
        }
    }
}

impl Quadratic<f64> for Energy {
    fn hessian(&self, block: &Array2<f64>) -> Array2<f64> {
        self.apply(block)
    }

    fn precondition(&self, block: &Array2<f64>) -> Array2<f64> {
        self.invert(block)
    }
}
