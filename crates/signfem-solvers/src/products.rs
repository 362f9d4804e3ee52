//! Products with sparse matrices.

use std::ops::Mul;

use ndarray::{Array2, ArrayView2};
use sprs::CsMat;

use crate::compact;
use crate::entry::Entry;

/// `matrix · block`, in parallel over the rows of `matrix`.
pub fn sparse_product<A, T>(matrix: &CsMat<A>, block: ArrayView2<'_, T>) -> Array2<T>
where
    A: Copy + Default + Sync,
    T: Entry + Mul<A, Output = T>,
{
    if !matrix.is_csr() {
        return sparse_product(&matrix.to_csr(), block);
    }
    compact::product(matrix, block)
}

/// `left · diag(weight) · right`, for matrices that are stored by rows. Terms of zero weight make no entries.
///
/// # Panics
/// If the shapes do not fit, or a matrix is stored by columns.
pub fn weighted_product<T: Entry>(
    left: &CsMat<T>,
    weight: impl Fn(usize) -> f64 + Sync,
    right: &CsMat<T>,
) -> CsMat<T> {
    compact::weighted_product(left, weight, right)
}
