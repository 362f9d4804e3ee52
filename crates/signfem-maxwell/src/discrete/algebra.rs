//! Products of complex matrices, on the solvers' real kernel.

use ndarray::{Array2, ArrayView2};
use num_complex::Complex64;
use signfem_solvers::dense::product;

/// `left · right`.
pub fn complex_product(
    left: ArrayView2<'_, Complex64>,
    right: ArrayView2<'_, Complex64>,
) -> Array2<Complex64> {
    let mut result = product(left.mapv(|entry| entry.re).view(), right);
    if left.iter().any(|entry| entry.im != 0.0) {
        result.scaled_add(
            Complex64::I,
            &product(left.mapv(|entry| entry.im).view(), right),
        );
    }
    result
}

/// `leftᴴ · right`.
pub fn adjoint_product(
    left: ArrayView2<'_, Complex64>,
    right: ArrayView2<'_, Complex64>,
) -> Array2<Complex64> {
    complex_product(left.t().mapv(|entry| entry.conj()).view(), right)
}
