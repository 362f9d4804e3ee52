//! LU factorisations with pivoting, for matrices that are indefinite or complex.
//!
//! faer's LDLᵀ is Hermitian, and so wrong for the complex symmetric matrices of lossy media.

use faer::linalg::solvers::Solve;
use faer::sparse::SparseColMatRef;
use faer::sparse::linalg::LuError;
use faer::sparse::linalg::solvers::{Lu, SymbolicLu};
use faer::{MatMut, c64};
use ndarray::{Array1, Array2, ArrayView2, Axis};
use sprs::CsMat;

use crate::dense_lu::DenseLu;
use crate::entry::{Entry, by_rows, reals};
use crate::error::{SolverError, check_shape};
use crate::sparse::Rows;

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
    SparseReal(Box<Lu<usize, f64>>),
    SparseComplex(Box<Lu<usize, c64>>),
    DenseReal(DenseLu<f64>),
    DenseComplex(DenseLu<c64>),
}

impl<T: Entry + Default> Pivoted<T> {
    /// Factorises a sparse matrix.
    pub fn new(matrix: &CsMat<T>) -> Result<Self, SolverError> {
        check_shape(matrix, matrix.rows())?;
        let matrix = matrix.to_csc();
        let factors = Factors::sparse(
            Rows::of(&matrix),
            bytemuck::cast_slice(matrix.data()),
            reals::<T>(),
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
    fn sparse(pattern: Rows<'_>, entries: &[f64], reals: usize) -> Result<Self, SolverError> {
        let pattern = pattern.symbolic();
        let symbolic = SymbolicLu::try_new(pattern).map_err(|_| SolverError::OutOfMemory)?;
        let factors = if reals == 1 {
            Lu::try_new_with_symbolic(symbolic, SparseColMatRef::new(pattern, entries))
                .map(|lu| Self::SparseReal(lu.into()))
        } else {
            Lu::try_new_with_symbolic(
                symbolic,
                SparseColMatRef::new(pattern, bytemuck::cast_slice(entries)),
            )
            .map(|lu| Self::SparseComplex(lu.into()))
        };
        factors.map_err(|error| match error {
            LuError::SymbolicSingular { .. } => SolverError::Singular,
            LuError::Generic(_) => SolverError::OutOfMemory,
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
