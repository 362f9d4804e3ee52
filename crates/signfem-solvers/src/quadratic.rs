//! What the minimisers take and return.

use ndarray::Array2;

use crate::entry::Entry;

/// The quadratic `½ xᴴHx − Re(bᴴx)`, on a space with the inner product `xᴴGy`.
///
/// `H` and `G` are Hermitian and positive definite. `G` is the preconditioner. Both act on a block
/// column by column, so each column is a problem of its own.
pub trait Quadratic<T: Entry> {
    /// `H · block`.
    fn hessian(&self, block: &Array2<T>) -> Array2<T>;
    /// `G⁻¹ · block`: turns a derivative into the gradient in the inner product.
    fn precondition(&self, block: &Array2<T>) -> Array2<T>;
    /// Told of each iteration, with the largest ratio of a gradient's norm to its target.
    fn observe(&self, _iteration: usize, _excess: f64) {}
}

/// When a minimiser stops.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Stop {
    /// A column is done when its gradient's norm has fallen by this factor.
    pub reduction: f64,
    /// A column is also done when its gradient's norm is below its entry here, if it has one.
    pub floors: Vec<f64>,
    /// The most iterations to take.
    pub iterations: usize,
}

impl Stop {
    /// Stops when the gradient has fallen by `reduction`, or after `iterations`.
    pub fn new(reduction: f64, iterations: usize) -> Self {
        Self {
            reduction,
            floors: Vec::new(),
            iterations,
        }
    }

    /// The norm that a column's gradient has to reach, from the norm it starts with.
    pub(crate) fn target(&self, column: usize, initial: f64) -> f64 {
        (self.reduction * initial).max(self.floors.get(column).copied().unwrap_or(0.0))
    }
}

/// Where a minimiser stopped.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Minimum<T> {
    /// The minimiser of each column's problem.
    pub solution: Array2<T>,
    /// The iterations of the slowest column.
    pub iterations: usize,
    /// Whether every column reached its target.
    pub converged: bool,
}
