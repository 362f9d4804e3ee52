//! Starting vectors that favour no mode.

use ndarray::Array2;
pub(crate) use signfem_solvers::blocks::noise;
use signfem_space::Scalar;

/// [`noise`] for each of `nodes`, in `width` columns.
pub(crate) fn noise_block<T: Scalar>(nodes: &[u32], width: usize) -> Array2<T> {
    Array2::from_shape_fn((nodes.len(), width), |(row, column)| {
        T::real(noise(nodes[row], column))
    })
}
