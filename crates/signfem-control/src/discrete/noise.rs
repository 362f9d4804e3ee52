//! Starting vectors that favour no mode.

use ndarray::Array2;
use signfem_space::Scalar;

/// A number in (−1, 1) that looks random and is the same on every machine.
pub(crate) fn noise(row: u32, column: usize) -> f64 {
    let mix = |bits: u64| (bits ^ (bits >> 31)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    mix(mix(mix(((u64::from(row) + 1) << 16) + column as u64))) as i64 as f64 / i64::MAX as f64
}

/// [`noise`] for each of `nodes`, in `width` columns.
pub(crate) fn noise_block<T: Scalar>(nodes: &[u32], width: usize) -> Array2<T> {
    Array2::from_shape_fn((nodes.len(), width), |(row, column)| {
        T::real(noise(nodes[row], column))
    })
}
