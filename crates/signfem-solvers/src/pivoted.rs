//! LU factorisations with pivoting, for matrices that are indefinite or complex.
//!
//! faer's LDLᵀ is Hermitian, and so wrong for the complex symmetric matrices of lossy media.

use faer::sparse::SparseColMatRef;
use faer::{MatMut, c64};
use ndarray::{Array1, Array2, ArrayView2, Axis};
use sprs::CsMat;

use crate::context::Context;
use crate::dense_lu::DenseLu;
use crate::entry::{Entry, by_rows, reals};
use crate::error::{SolverError, check_shape};
use crate::sparse::Rows;
use crate::sparse_lu::SparseLu;

/// The LU factors of a square real or complex matrix, sparse or dense.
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
    SparseReal(Box<SparseLu<f64>>),
    SparseComplex(Box<SparseLu<c64>>),
    DenseReal(DenseLu<f64>),
    DenseComplex(DenseLu<c64>),
}

impl<T: Entry + Default> Pivoted<T> {
    /// Factorises a sparse matrix.
    pub fn new(matrix: &CsMat<T>) -> Result<Self, SolverError> {
        Self::within(matrix, Context::default())
    }

    /// The same, unless the factors might exceed the memory of the `context`, whatever the pivots.
    pub fn within(matrix: &CsMat<T>, context: Context<'_>) -> Result<Self, SolverError> {
        check_shape(matrix, matrix.rows())?;
        let copy = matrix.nnz() * (size_of::<T>() + size_of::<usize>());
        let matrix = matrix.to_csc();
        let factors = Factors::sparse(
            Rows::of(&matrix),
            bytemuck::cast_slice(matrix.data()),
            reals::<T>(),
            context.holding(copy),
        )?;
        Ok(Self {
            factors,
            entry: std::marker::PhantomData,
        })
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
        Ok(Self {
            factors: if reals::<T>() == 1 {
                Factors::dense_real(rows, bytemuck::cast_vec(entries))
            } else {
                Factors::dense_complex(rows, bytemuck::cast_vec(entries))
            },
            entry: std::marker::PhantomData,
        })
    }

    /// The solution for `load`.
    pub fn solve(&self, load: &Array1<T>) -> Array1<T> {
        self.solve_block(load.view().insert_axis(Axis(1)))
            .remove_axis(Axis(1))
    }

    /// The solution for each column of `block`.
    pub fn solve_block(&self, block: ArrayView2<'_, T>) -> Array2<T> {
        let mut columns = block.t().as_standard_layout().into_owned();
        let entries = bytemuck::cast_slice_mut(columns.as_slice_mut().expect("standard layout"));
        self.factors.solve(entries, block.dim());
        columns.t().as_standard_layout().into_owned()
    }
}

impl Factors {
    fn sparse(
        pattern: Rows<'_>,
        entries: &[f64],
        reals: usize,
        context: Context<'_>,
    ) -> Result<Self, SolverError> {
        let pattern = pattern.symbolic();
        Ok(if reals == 1 {
            let matrix = SparseColMatRef::new(pattern, entries);
            Self::SparseReal(SparseLu::new(matrix, context)?.into())
        } else {
            let matrix = SparseColMatRef::new(pattern, bytemuck::cast_slice(entries));
            Self::SparseComplex(SparseLu::new(matrix, context)?.into())
        })
    }

    fn dense_real(size: usize, entries: Vec<f64>) -> Self {
        Self::DenseReal(DenseLu::new(size, entries))
    }

    fn dense_complex(size: usize, entries: Vec<c64>) -> Self {
        Self::DenseComplex(DenseLu::new(size, entries))
    }

    fn solve(&self, entries: &mut [f64], shape: (usize, usize)) {
        fn columns<T: bytemuck::Pod>(
            entries: &mut [f64],
            (rows, width): (usize, usize),
        ) -> MatMut<'_, T> {
            MatMut::from_column_major_slice_mut(bytemuck::cast_slice_mut(entries), rows, width)
        }
        match self {
            Self::SparseReal(factors) => factors.solve_in_place(columns(entries, shape)),
            Self::SparseComplex(factors) => factors.solve_in_place(columns(entries, shape)),
            Self::DenseReal(factors) => factors.solve_in_place(columns(entries, shape)),
            Self::DenseComplex(factors) => factors.solve_in_place(columns(entries, shape)),
        }
    }
}
