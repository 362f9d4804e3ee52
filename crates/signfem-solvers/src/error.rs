//! What can go wrong in a factorisation.

/// Why a matrix could not be factorised, or its system solved.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SolverError {
    /// The matrix is not square, or the points do not match its rows.
    #[error("expected a square matrix with {expected} rows, found {rows} by {columns}")]
    Shape {
        /// The number of rows that was needed.
        expected: usize,
        /// The matrix's rows.
        rows: usize,
        /// The matrix's columns.
        columns: usize,
    },
    /// A pivot of a Cholesky factorisation was not positive.
    #[error("the matrix is not positive definite")]
    NotPositiveDefinite,
    /// The matrix has no inverse.
    #[error("the matrix is singular")]
    Singular,
    /// The factor could not be allocated or indexed.
    #[error("the factorisation does not fit in memory")]
    OutOfMemory,
    /// The eigenvalue iteration failed, or its matrix has entries that are not finite.
    #[error("the eigenvalues did not converge")]
    Eigenvalues,
    /// An iteration had not reached its goal after so many steps.
    #[error("the iteration had not converged after {0} steps")]
    NotConverged(usize),
    /// The work would exceed the memory limit of its context, and was not begun.
    #[error("{needed} bytes of memory are needed, and {available} are available")]
    MemoryLimit {
        /// Bytes.
        needed: usize,
        /// Bytes.
        available: usize,
    },
    /// The matrix has an entry for which its analysis left no room.
    #[error("the matrix does not have the pattern that was analysed")]
    Pattern,
    /// An entry of the matrix or of a load is infinite, or not a number.
    #[error("the system has entries that are not finite")]
    NotFinite,
}

/// Checks that `matrix` has `expected` rows and columns.
pub(crate) fn check_shape<T>(matrix: &sprs::CsMat<T>, expected: usize) -> Result<(), SolverError> {
    let (rows, columns) = matrix.shape();
    if rows == expected && columns == expected {
        Ok(())
    } else {
        Err(SolverError::Shape {
            expected,
            rows,
            columns,
        })
    }
}
