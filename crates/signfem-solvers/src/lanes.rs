//! Small dense kernels, compiled for the processor's widest vectors.

use ndarray::{Array2, ArrayView2};
use num_complex::Complex64;
use pulp::{Simd, WithSimd};

/// `sums += factor · entries`, in one instruction where `S` has that.
#[inline(always)]
pub(crate) fn add_multiple<S: Simd, const N: usize>(
    sums: &mut [f64; N],
    factor: f64,
    entries: &[f64; N],
) {
    for lane in 0..N {
        sums[lane] = if size_of::<S::f64s>() > size_of::<f64>() {
            factor.mul_add(entries[lane], sums[lane])
        } else {
            factor * entries[lane] + sums[lane]
        };
    }
}

/// `matrixᵀ · block`, for a block of a column or two, on as many of the matrix's rows as it has. A large kernel would
/// spend its time in packing.
///
/// # Panics
/// Unless the matrix is stored by rows, and has enough of them.
pub fn transposed_product(
    matrix: ArrayView2<'_, f64>,
    block: &Array2<Complex64>,
) -> Array2<Complex64> {
    let (columns, block) = (matrix.ncols(), block.as_standard_layout());
    let mut image = Array2::zeros((columns, block.ncols()));
    if !image.is_empty() {
        pulp::Arch::new().dispatch(Product {
            matrix: &matrix.as_slice().expect("standard layout")[..block.nrows() * columns],
            block: bytemuck::cast_slice(block.as_slice().expect("standard layout")),
            image: bytemuck::cast_slice_mut(image.as_slice_mut().expect("standard layout")),
            columns,
        });
    }
    image
}

/// In real numbers, all by rows.
struct Product<'a> {
    matrix: &'a [f64],
    block: &'a [f64],
    image: &'a mut [f64],
    /// Of the matrix.
    columns: usize,
}

impl WithSimd for Product<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let (width, mut done) = (self.image.len() / self.columns, 0);
        while done < width {
            done += match (
                self.columns / (size_of::<S::f64s>() / size_of::<f64>()),
                width - done,
            ) {
                (4.., 2) => self.fill::<S, 4, 2>(simd, done),
                (2.., 4..) => self.fill::<S, 2, 4>(simd, done),
                _ => self.fill::<_, 1, 2>(pulp::Scalar::new(), done),
            };
        }
    }
}

impl Product<'_> {
    /// Fills `W` columns of the image from `first` on, `N` registers of each at a time. Returns `W`.
    #[inline(always)]
    fn fill<S: Simd, const N: usize, const W: usize>(&mut self, simd: S, first: usize) -> usize {
        let (columns, width) = (self.columns, self.image.len() / self.columns);
        let length = N * size_of::<S::f64s>() / size_of::<f64>();
        for tile in 0..columns.div_ceil(length) {
            // The last tile overlaps the one before.
            let (start, mut sums) = (
                (tile * length).min(columns - length),
                [[simd.splat_f64s(0.0); N]; W],
            );
            for row in 0..self.block.len() / width {
                let entries = S::as_simd_f64s(&self.matrix[row * columns + start..][..length]).0;
                let factors = &self.block[row * width + first..][..W];
                for column in 0..W {
                    let factor = simd.splat_f64s(factors[column]);
                    for (sum, &entry) in sums[column].iter_mut().zip(&entries[..N]) {
                        *sum = simd.mul_add_e_f64s(factor, entry, *sum);
                    }
                }
            }
            for (column, sums) in sums.into_iter().enumerate() {
                for (lane, &sum) in bytemuck::cast_slice::<_, f64>(&sums).iter().enumerate() {
                    self.image[(start + lane) * width + first + column] = sum;
                }
            }
        }
        W
    }
}
