//! Dense algebra on `ndarray` arrays, by faer's kernels.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::{
    solve_lower_triangular_in_place, solve_upper_triangular_in_place,
};
use faer::{Accum, Mat, MatMut, Par, Side};
use ndarray::{Array1, Array2, ArrayView2, Axis};
use rayon::prelude::*;

use crate::entry::{Entry, from_real, parallelism, reals, view, view_mut};
use crate::error::SolverError;
use crate::factorisation::Factorisation;

/// `matrix · block`, for a real matrix and a real or complex block.
pub fn product<T: Entry>(matrix: ArrayView2<'_, f64>, block: ArrayView2<'_, T>) -> Array2<T> {
    let (shape, rows) = (
        (block.nrows(), block.ncols() * reals::<T>()),
        block.as_standard_layout(),
    );
    let entries = bytemuck::cast_slice(rows.as_slice().expect("standard layout"));
    from_real(real_product(
        matrix,
        ArrayView2::from_shape(shape, entries).expect("the same entries"),
    ))
}

/// Up to this many columns, a product is bound by reading the matrix.
const NARROW: usize = 4;

fn real_product(matrix: ArrayView2<'_, f64>, block: ArrayView2<'_, f64>) -> Array2<f64> {
    if !matrix.is_standard_layout() && !matrix.t().is_standard_layout() {
        return real_product(matrix.as_standard_layout().view(), block);
    }
    let (left, right) = (view(matrix), view(block));
    let mut result = Array2::zeros((left.nrows(), right.ncols()));
    if right.ncols() > NARROW || !matrix.is_standard_layout() {
        matmul(
            view_mut(&mut result),
            Accum::Replace,
            left,
            right,
            1.0,
            parallelism(matrix.len() * right.ncols()),
        );
        return result;
    }
    // A band of rows stays in the cache while each column passes over it.
    const BAND: usize = 16;
    let right = right.to_owned();
    let bands: Vec<_> = result.axis_chunks_iter_mut(Axis(0), BAND).collect();
    bands
        .into_par_iter()
        .with_min_len(1 + 4096 / (1 + left.ncols()))
        .enumerate()
        .for_each(|(band, mut sums)| {
            let rows = left.subrows(band * BAND, sums.nrows());
            let mut column = Mat::zeros(sums.nrows(), 1);
            for (index, mut sums) in sums.columns_mut().into_iter().enumerate() {
                matmul(
                    column.as_mut(),
                    Accum::Replace,
                    rows,
                    right.subcols(index, 1),
                    1.0,
                    Par::Seq,
                );
                sums.iter_mut()
                    .zip(column.col_as_slice(0))
                    .for_each(|(sum, &value)| *sum = value);
            }
        });
    result
}

/// `Re(aᴴ b)` for each pair of columns `a`, `b` in the same place.
pub fn column_products<T: Entry>(left: &Array2<T>, right: &Array2<T>) -> Vec<f64> {
    assert_eq!(left.dim(), right.dim(), "the blocks differ in shape");
    let mut sums = vec![0.0; left.ncols()];
    let (left, right) = (left.as_standard_layout(), right.as_standard_layout());
    let width = sums.len().max(1);
    let [left, right] = [&left, &right].map(|block| {
        block
            .as_slice()
            .expect("standard layout")
            .chunks_exact(width)
    });
    for (left, right) in left.zip(right) {
        for ((sum, a), b) in sums.iter_mut().zip(left).zip(right) {
            *sum += a.re() * b.re() + a.im() * b.im();
        }
    }
    sums
}

/// The Cholesky factor of a dense symmetric positive definite matrix.
#[derive(Debug, Clone)]
pub struct DenseCholesky {
    /// The lower triangle holds `L`.
    factor: Array2<f64>,
}

impl DenseCholesky {
    /// Factorises `matrix` in its own storage.
    pub fn new(matrix: Array2<f64>) -> Result<Self, SolverError> {
        let (rows, columns) = matrix.dim();
        if rows != columns {
            return Err(SolverError::Shape {
                expected: rows,
                rows,
                columns,
            });
        }
        // The kernels want columns contiguous, and the matrix is its own transpose.
        let by_rows = if matrix.is_standard_layout() {
            matrix
        } else {
            matrix.t().as_standard_layout().into_owned()
        };
        let mut factor = by_rows.reversed_axes();
        factorise_lower(view_mut(&mut factor))?;
        Ok(Self { factor })
    }

    /// The solution for each column of a real or complex block.
    pub fn solve<T: Entry>(&self, block: ArrayView2<'_, T>) -> Array2<T> {
        <dyn Factorisation>::solve(self, block)
    }
}

impl Factorisation for DenseCholesky {
    fn solve_in_place(&self, block: &mut Array2<f64>) {
        let lower = view(self.factor.view());
        let threads = parallelism(self.factor.len() * block.ncols());
        let mut columns = view(block.view()).to_owned();
        solve_lower_triangular_in_place(lower, columns.as_mut(), threads);
        solve_upper_triangular_in_place(lower.transpose(), columns.as_mut(), threads);
        view_mut(block).copy_from(&columns);
    }
}

/// Replaces the lower triangle of `matrix` by its Cholesky factor.
pub(crate) fn factorise_lower(matrix: MatMut<'_, f64>) -> Result<(), SolverError> {
    let size = matrix.nrows();
    let threads = parallelism(size.pow(3) / 6);
    let mut scratch = MemBuffer::new(cholesky_in_place_scratch::<f64>(
        size,
        threads,
        Default::default(),
    ));
    cholesky_in_place(
        matrix,
        Default::default(),
        threads,
        MemStack::new(&mut scratch),
        Default::default(),
    )
    .map(|_| ())
    .map_err(|_| SolverError::NotPositiveDefinite)
}

/// Solves `A v = λ B v` for symmetric `A` and positive definite `B`.
///
/// Returns the eigenvalues in rising order, and the eigenvectors as columns with `VᵀBV = I`.
pub fn pencil_eigenvectors(
    a: ArrayView2<'_, f64>,
    b: Array2<f64>,
) -> Result<(Array1<f64>, Array2<f64>), SolverError> {
    let size = b.nrows();
    if size == 0 {
        return Ok((Array1::zeros(0), b));
    }
    let cholesky = DenseCholesky::new(b)?;
    let lower = view(cholesky.factor.view());
    let threads = parallelism(size.pow(3));
    let mut reduced = Mat::from_fn(size, size, |i, j| a[[j, i]]);
    solve_lower_triangular_in_place(lower, reduced.as_mut(), threads);
    let mut reduced = reduced.transpose().to_owned();
    solve_lower_triangular_in_place(lower, reduced.as_mut(), threads);
    // faer's iteration may never end on such entries, or on those whose squares overflow.
    if !reduced.squared_norm_l2().is_finite() {
        return Err(SolverError::Eigenvalues);
    }
    let eigen = reduced
        .self_adjoint_eigen(Side::Lower)
        .map_err(|_| SolverError::Eigenvalues)?;
    let mut columns = eigen.U().to_owned();
    solve_upper_triangular_in_place(lower.transpose(), columns.as_mut(), threads);
    let mut vectors = Array2::zeros((size, size));
    view_mut(&mut vectors).copy_from(&columns);
    Ok((eigen.S().column_vector().iter().copied().collect(), vectors))
}
