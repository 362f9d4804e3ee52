//! Products of complex matrices, by the real kernel: it is twice as fast as ndarray's complex one.

use ndarray::{Array2, ArrayBase, Data, Ix2, s};
use num_complex::Complex64;
use signfem_solvers::dense;

pub(crate) fn product(
    left: &ArrayBase<impl Data<Elem = Complex64>, Ix2>,
    right: &ArrayBase<impl Data<Elem = Complex64>, Ix2>,
) -> Array2<Complex64> {
    let rows = left.nrows();
    if left.is_empty() || right.is_empty() {
        return Array2::zeros((rows, right.ncols()));
    }
    let mut parts = Array2::zeros((2 * rows, left.ncols()));
    (parts.slice_mut(s![..rows, ..])).zip_mut_with(left, |part, entry| *part = entry.re);
    (parts.slice_mut(s![rows.., ..])).zip_mut_with(left, |part, entry| *part = entry.im);
    let both = dense::product(parts.view(), right.view());
    let mut sum = both.slice(s![..rows, ..]).to_owned();
    sum.zip_mut_with(&both.slice(s![rows.., ..]), |sum, entry| {
        *sum += Complex64::new(-entry.im, entry.re)
    });
    sum
}
