//! Factors of any square matrix in one call.

use faer::c64;
use ndarray::{Array1, Array2, ArrayView2, ArrayViewMut2, Axis};
use sprs::CsMat;

use crate::analysis::Analysis;
use crate::context::Context;
use crate::dense_lu::DenseLu;
use crate::entry::{Entry, by_columns, by_rows, columns, reals};
use crate::error::SolverError;
use crate::factor::Factor;

/// The factors of a square real or complex matrix, sparse or dense. A sparse one is copied, and gets the
/// [`Factor`] that its symmetry allows.
///
/// A matrix that is singular only in its values gives solutions that are huge or not finite.
#[derive(Debug)]
pub struct Pivoted<T> {
    factors: Factors,
    entry: std::marker::PhantomData<T>,
}

/// Not generic, so that faer's kernels are compiled once, here.
#[derive(Debug)]
enum Factors {
    SparseReal(Box<Factor<'static, f64>>),
    SparseComplex(Box<Factor<'static, c64>>),
    DenseReal(DenseLu<f64>),
    DenseComplex(DenseLu<c64>),
}

impl<T: Entry + Default> Pivoted<T> {
    fn of(factors: Factors) -> Self {
        Self {
            factors,
            entry: std::marker::PhantomData,
        }
    }

    /// Factorises a sparse matrix.
    pub fn new(matrix: &CsMat<T>) -> Result<Self, SolverError> {
        Self::within(matrix, Context::default())
    }

    /// The same, unless the factors would exceed the memory of the `context`.
    pub fn within(matrix: &CsMat<T>, context: Context<'_>) -> Result<Self, SolverError> {
        let bytes = matrix.nnz() * (size_of::<T>() + size_of::<usize>());
        Self::analysed(
            &Analysis::new(matrix)?,
            matrix.clone(),
            context.holding(bytes),
        )
    }

    /// The same on an `analysis` of the matrix's pattern. It keeps the matrix, which the `context` must count as held.
    pub fn analysed(
        analysis: &Analysis,
        matrix: CsMat<T>,
        context: Context<'_>,
    ) -> Result<Self, SolverError> {
        Ok(Self::of(if reals::<T>() == 1 {
            Factors::SparseReal(analysis.owning(recast(matrix))?.run_within(context)?.into())
        } else {
            Factors::SparseComplex(analysis.owning(recast(matrix))?.run_within(context)?.into())
        }))
    }

    /// Factorises a dense matrix, in its own storage.
    pub fn dense(matrix: Array2<T>) -> Result<Self, SolverError> {
        let (rows, columns) = matrix.dim();
        if rows != columns {
            return Err(SolverError::Shape {
                expected: rows,
                rows,
                columns,
            });
        }
        let entries = by_rows(matrix);
        Ok(Self::of(if reals::<T>() == 1 {
            Factors::dense_real(rows, bytemuck::cast_vec(entries))
        } else {
            Factors::dense_complex(rows, bytemuck::cast_vec(entries))
        }))
    }

    /// The solution for `load`.
    pub fn solve(&self, load: &Array1<T>) -> Array1<T> {
        self.solve_block(load.view().insert_axis(Axis(1)))
            .remove_axis(Axis(1))
    }

    /// The solution for each column of `block`.
    pub fn solve_block(&self, block: ArrayView2<'_, T>) -> Array2<T> {
        by_columns(block, |entries| self.factors.solve(entries, block.dim()))
    }
}

impl Factors {
    fn dense_real(size: usize, entries: Vec<f64>) -> Self {
        Self::DenseReal(DenseLu::new(size, entries))
    }

    fn dense_complex(size: usize, entries: Vec<c64>) -> Self {
        Self::DenseComplex(DenseLu::new(size, entries))
    }

    fn solve(&self, entries: &mut [f64], shape: (usize, usize)) {
        match self {
            Self::SparseReal(factor) => solve_sparse(factor, entries, shape),
            Self::SparseComplex(factor) => solve_sparse(factor, entries, shape),
            Self::DenseReal(factors) => factors.solve_in_place(columns(entries, shape)),
            Self::DenseComplex(factors) => factors.solve_in_place(columns(entries, shape)),
        }
    }
}

/// The same entries by rows, under the name that they have here.
fn recast<T: Entry + Default, U: Entry>(matrix: CsMat<T>) -> CsMat<U> {
    let shape = matrix.shape();
    let (starts, columns, entries) = matrix.into_csr().into_raw_storage();
    CsMat::new(shape, starts, columns, bytemuck::cast_vec(entries))
}

/// Replaces the columns in `entries` by their solutions, or by what is not a number if there are none.
fn solve_sparse<T: Entry + Default>(
    factor: &Factor<'_, T>,
    entries: &mut [f64],
    (rows, width): (usize, usize),
) {
    let block = ArrayViewMut2::from_shape((width, rows), bytemuck::cast_slice_mut(entries));
    let mut block = block.expect("the same entries").reversed_axes();
    match factor.refined(block.view()) {
        Ok(refined) => block.assign(&refined.solution),
        Err(_) => entries.fill(f64::NAN),
    }
}
