//! An operator's matrix, from its products with unit vectors.

use ndarray::{Array2, Axis, s};
use rayon::prelude::*;
use signfem_space::Scalar;

/// The unit vectors that one task takes.
const COLUMNS: usize = 96;

pub(super) fn matrix_of<T: Scalar>(
    size: usize,
    operator: impl Fn(&Array2<T>) -> Array2<T> + Sync,
) -> Array2<T> {
    let mut matrix = Array2::zeros((size, size));
    let bands: Vec<_> = matrix.axis_chunks_iter_mut(Axis(1), COLUMNS).collect();
    bands
        .into_par_iter()
        .enumerate()
        .for_each(|(band, mut columns)| {
            let mut units = Array2::zeros(columns.dim());
            units
                .slice_mut(s![band * COLUMNS.., ..])
                .diag_mut()
                .fill(T::one());
            columns.assign(&operator(&units));
        });
    matrix
}
