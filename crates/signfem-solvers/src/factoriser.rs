//! The seam between the methods and the libraries that factorise.

use ndarray::{Array2, ArrayView2};
use sprs::CsMat;

use crate::cholesky::plan_cholesky;
use crate::condensation::{Condensed, condense_by_solves};
use crate::entry::{Entry, as_real, from_real};
use crate::error::SolverError;
use crate::multifrontal::plan_multifrontal;

/// A factorised symmetric positive definite matrix.
pub trait Factorisation: Send + Sync {
    /// Replaces each column of `block` by the solution for it.
    fn solve_in_place(&self, block: &mut Array2<f64>);
}

impl dyn Factorisation + '_ {
    /// The solution for each column of a real or complex block.
    pub fn solve<T: Entry>(&self, block: ArrayView2<'_, T>) -> Array2<T> {
        let mut real = as_real(block);
        self.solve_in_place(&mut real);
        from_real(real)
    }
}

/// A factorisation that has been analysed, so that its size is known before it is computed.
pub struct Plan<'a, F> {
    bytes: usize,
    run: Box<dyn FnOnce() -> Result<F, SolverError> + Send + 'a>,
}

impl<'a, F> Plan<'a, F> {
    /// A plan that needs `bytes` of memory to `run`.
    pub fn new(bytes: usize, run: impl FnOnce() -> Result<F, SolverError> + Send + 'a) -> Self {
        Self {
            bytes,
            run: Box::new(run),
        }
    }

    /// The memory that running the plan takes at its peak.
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// Computes the factorisation.
    pub fn run(self) -> Result<F, SolverError> {
        (self.run)()
    }
}

/// A library that factorises symmetric positive definite matrices.
///
/// `points` places the unknowns in space, for the ordering by nested dissection.
pub trait Backend: Sync {
    /// Plans the factorisation of `matrix`, which has one row for each point.
    fn factorisation<'a>(
        &self,
        matrix: &'a CsMat<f64>,
        points: &[[f64; 3]],
    ) -> Result<Plan<'a, Box<dyn Factorisation>>, SolverError>;

    /// Plans the elimination of the leading unknowns of `matrix`, one for each point; the rest are kept.
    ///
    /// Only the leading block has to be definite. By default it is factorised, and the Schur
    /// complement costs one solve for each kept unknown.
    fn condensation<'a>(
        &'a self,
        matrix: &'a CsMat<f64>,
        points: &[[f64; 3]],
    ) -> Result<Plan<'a, Condensed>, SolverError> {
        condense_by_solves(self, matrix, points)
    }
}

/// The default back end: faer's supernodal Cholesky, and a multifrontal condensation on its dense kernels.
#[derive(Debug, Clone, Copy, Default)]
pub struct Faer;

impl Backend for Faer {
    fn factorisation<'a>(
        &self,
        matrix: &'a CsMat<f64>,
        points: &[[f64; 3]],
    ) -> Result<Plan<'a, Box<dyn Factorisation>>, SolverError> {
        let plan = plan_cholesky(matrix, Some(points))?;
        Ok(Plan::new(plan.bytes(), move || {
            Ok(Box::new(plan.run()?) as Box<dyn Factorisation>)
        }))
    }

    fn condensation<'a>(
        &'a self,
        matrix: &'a CsMat<f64>,
        points: &[[f64; 3]],
    ) -> Result<Plan<'a, Condensed>, SolverError> {
        plan_multifrontal(matrix, points)
    }
}
