//! Products of complex matrices, on the solvers' real kernel.

use ndarray::{Array1, Array2, ArrayView2};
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

/// A matrix that multiplies many vectors, one at a time: by columns, and with an imaginary part only if it has one.
#[derive(Debug)]
pub struct Columns {
    rows: usize,
    parts: Vec<(Complex64, Vec<f64>)>,
}

impl From<Array2<Complex64>> for Columns {
    fn from(matrix: Array2<Complex64>) -> Self {
        let part = |unit: Complex64| {
            (
                unit,
                Vec::from_iter(matrix.t().iter().map(|entry| (entry * unit.conj()).re)),
            )
        };
        let parts = [Complex64::ONE, Complex64::I]
            .map(part)
            .into_iter()
            .filter(|(_, part)| part.iter().any(|&entry| entry != 0.0));
        Self {
            rows: matrix.nrows(),
            parts: parts.collect(),
        }
    }
}

impl Columns {
    /// Times a `vector`, which may be on the first columns only.
    pub fn apply(&self, vector: &[Complex64]) -> Array1<Complex64> {
        let (mut real, mut imaginary) = (vec![0.0; self.rows], vec![0.0; self.rows]);
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || {
                for (unit, entries) in &self.parts {
                    for (column, factor) in entries
                        .chunks_exact(self.rows)
                        .zip(vector.iter().map(|factor| factor * unit))
                    {
                        for ((re, im), entry) in real.iter_mut().zip(&mut imaginary).zip(column) {
                            *re += factor.re * entry;
                            *im += factor.im * entry;
                        }
                    }
                }
            },
        );
        real.into_iter()
            .zip(imaginary)
            .map(|(re, im)| Complex64::new(re, im))
            .collect()
    }
}
