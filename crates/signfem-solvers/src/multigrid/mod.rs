//! Algebraic multigrid by smoothed aggregation (Vaněk, Mandel and Brezina, 1996).

mod aggregation;
mod hierarchy;
mod level;
mod packed;

use ndarray::{Array1, Array2, ArrayView2, Axis};
use sprs::CsMat;

use crate::compact::{Compact, compact, product};
use crate::entry::Entry;
use crate::error::SolverError;
use crate::krylov::conjugate_gradient;
use crate::quadratic::{Quadratic, Stop};
pub use hierarchy::Hierarchy;

/// An approximate inverse of a sparse symmetric positive definite matrix, at the cost of a few products with it.
///
/// It suits best a matrix that is small on constants, as that of a diffusion problem is. Its results do
/// not depend on the number of threads.
///
/// ```
/// use ndarray::Array1;
/// use signfem_solvers::{Multigrid, Stop};
///
/// let size = 999;
/// let mut chain = sprs::TriMat::new((size, size));
/// for row in 0..size {
///     chain.add_triplet(row, row, 2.0);
///     if row > 0 {
///         chain.add_triplet(row, row - 1, -1.0);
///         chain.add_triplet(row - 1, row, -1.0);
///     }
/// }
/// let multigrid = Multigrid::new(&chain.to_csr())?;
/// let sag = multigrid.solve(&Array1::<f64>::ones(size), &Stop::new(1e-10, 30))?;
/// assert!((sag[499] - 125_000.0).abs() < 1e-3);
/// # Ok::<(), signfem_solvers::SolverError>(())
/// ```
#[derive(Debug)]
pub struct Multigrid {
    hierarchy: Hierarchy,
    /// The levels hold it in single precision only.
    matrix: Compact<f64>,
}

impl Multigrid {
    /// Builds the levels from the matrix alone.
    pub fn new(matrix: &CsMat<f64>) -> Result<Self, SolverError> {
        Self::with_coarse_levels(matrix, Vec::new())
    }

    /// The same with the first coarse levels given, such as the elements of lower degrees. Each of the
    /// `prolongations` has independent columns, and a row for each unknown of the level before it.
    pub fn with_coarse_levels(
        matrix: &CsMat<f64>,
        prolongations: Vec<CsMat<f64>>,
    ) -> Result<Self, SolverError> {
        Ok(Self {
            hierarchy: Hierarchy::new(matrix, prolongations)?,
            matrix: compact(matrix.clone()),
        })
    }

    /// The solution for `load`, by conjugate gradients. For a block, or for the count of the
    /// iterations, hand `self` to [`conjugate_gradient`].
    pub fn solve<T: Entry>(&self, load: &Array1<T>, stop: &Stop) -> Result<Array1<T>, SolverError> {
        let minimum = conjugate_gradient(self, &load.clone().insert_axis(Axis(1)), stop);
        if minimum.converged {
            Ok(minimum.solution.remove_axis(Axis(1)))
        } else {
            Err(SolverError::NotConverged(minimum.iterations))
        }
    }

    /// One cycle on each column of a real or complex block: a symmetric positive definite preconditioner.
    pub fn cycle<T: Entry>(&self, block: ArrayView2<'_, T>) -> Array2<T> {
        self.hierarchy.cycle(block)
    }
}

impl<T: Entry> Quadratic<T> for Multigrid {
    fn hessian(&self, block: &Array2<T>) -> Array2<T> {
        product(&self.matrix, block.view())
    }

    fn precondition(&self, block: &Array2<T>) -> Array2<T> {
        self.cycle(block.view())
    }
}
