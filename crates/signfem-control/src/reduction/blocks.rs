//! Small operations on blocks of vectors.

use ndarray::Array2;
use signfem_space::Scalar;

pub(crate) fn as_column<T: Scalar>(entries: &[T]) -> Array2<T> {
    Array2::from_shape_fn((entries.len(), 1), |(row, _)| entries[row])
}

pub(crate) fn conjugate<T: Scalar>(block: &Array2<T>) -> Array2<T> {
    block.mapv(|entry| entry.conj())
}

/// Adds the rows of `block` to the given rows of `target`.
pub(crate) fn add_rows<T: Scalar>(target: &mut Array2<T>, rows: &[usize], block: &Array2<T>) {
    rows.iter()
        .zip(block.outer_iter())
        .for_each(|(&row, values)| {
            target
                .row_mut(row)
                .zip_mut_with(&values, |sum, &value| *sum += value)
        });
}

/// The given rows of `block`.
pub(crate) fn take_rows<T: Scalar>(block: &Array2<T>, rows: &[usize]) -> Array2<T> {
    Array2::from_shape_fn((rows.len(), block.ncols()), |(row, column)| {
        block[[rows[row], column]]
    })
}
