//! A factorised matrix, and the plan that comes before it.

use ndarray::{Array2, ArrayView2};

use crate::context::Context;
use crate::entry::{Entry, as_real, from_real};
use crate::error::SolverError;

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
    run: Work<'a, F>,
}

type Work<'a, F> = Box<dyn FnOnce(Context<'_>) -> Result<F, SolverError> + Send + 'a>;

impl<'a, F> Plan<'a, F> {
    /// A plan that needs `bytes` of memory to `run`.
    pub fn new(bytes: usize, run: impl FnOnce() -> Result<F, SolverError> + Send + 'a) -> Self {
        Self::observed(bytes, |_| run())
    }

    /// The same for work that can be cancelled.
    pub(crate) fn observed(
        bytes: usize,
        run: impl FnOnce(Context<'_>) -> Result<F, SolverError> + Send + 'a,
    ) -> Self {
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
        self.run_within(Context::default())
    }

    /// The same, if it fits in the memory of the `context`, whose observer may cancel it at any front.
    pub fn run_within(self, context: Context<'_>) -> Result<F, SolverError> {
        context.check_memory(self.bytes)?;
        (self.run)(context)
    }
}
