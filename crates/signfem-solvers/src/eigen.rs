//! The eigenvectors of a general complex matrix.

use faer::diag::Diag;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{ComputeEigenvectors, evd_cplx, evd_scratch};
use faer::{Mat, c64};
use ndarray::{Array2, ArrayView2};
use num_complex::Complex64;

use crate::entry::parallelism;
use crate::error::SolverError;

/// The eigenvalues of a square matrix, in no order, and its eigenvectors as columns.
pub fn eigenvectors(
    matrix: ArrayView2<'_, Complex64>,
) -> Result<(Vec<Complex64>, Array2<Complex64>), SolverError> {
    let (size, columns) = matrix.dim();
    if size != columns {
        return Err(SolverError::Shape {
            expected: size,
            rows: size,
            columns,
        });
    }
    // faer's iteration may never end on such entries.
    if !matrix.iter().all(|entry| entry.norm_sqr().is_finite()) {
        return Err(SolverError::Eigenvalues);
    }
    let (mut values, mut vectors) = (Diag::<c64>::zeros(size), Mat::<c64>::zeros(size, size));
    let threads = parallelism(size.pow(3) / 8);
    let scratch = evd_scratch::<c64>(
        size,
        ComputeEigenvectors::No,
        ComputeEigenvectors::Yes,
        threads,
        Default::default(),
    );
    evd_cplx(
        Mat::from_fn(size, size, |i, j| matrix[[i, j]]).as_ref(),
        values.as_mut(),
        None,
        Some(vectors.as_mut()),
        threads,
        MemStack::new(&mut MemBuffer::new(scratch)),
        Default::default(),
    )
    .map_err(|_| SolverError::Eigenvalues)?;
    Ok((
        values.column_vector().iter().copied().collect(),
        Array2::from_shape_fn((size, size), |(i, j)| vectors[(i, j)]),
    ))
}
