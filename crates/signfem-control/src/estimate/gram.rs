//! Sums of squares as quadratic forms: `Σ |row · y|² = yᴴΓy`.

use ndarray::ArrayView2;
use num_complex::Complex64;
use signfem_solvers::dense::product;
use signfem_space::Scalar;

use crate::discrete::blocks::Block;

/// The entries that wait for one dense product.
const PENDING: usize = 1 << 14;

pub(crate) struct Gram<T> {
    pending: Vec<T>,
    sum: Block,
}

impl<T: Scalar> Gram<T> {
    pub(crate) fn new(width: usize) -> Self {
        Self {
            pending: Vec::new(),
            sum: Block::zeros((width, width)),
        }
    }

    /// Takes in whole rows.
    pub(crate) fn push(&mut self, rows: &[T]) {
        self.pending.extend_from_slice(rows);
        if self.pending.len() >= PENDING {
            self.flush();
        }
    }

    /// Sums the rows that wait, and frees their room.
    pub(super) fn release(&mut self) {
        self.flush();
        self.pending = Vec::new();
    }

    pub(crate) fn finish(mut self) -> Block {
        self.flush();
        self.sum
    }

    fn flush(&mut self) {
        let (width, reals) = (self.sum.ncols(), size_of::<T>() / size_of::<f64>());
        if width == 1 {
            self.sum[[0, 0]] += self.pending.iter().map(|entry| entry.square()).sum::<f64>();
        } else if !self.pending.is_empty() {
            let shape = (self.pending.len() / width, width * reals);
            let rows = ArrayView2::<f64>::from_shape(shape, bytemuck::cast_slice(&self.pending))
                .expect("whole rows");
            let products = product(rows.t(), rows);
            for ((i, j), sum) in self.sum.indexed_iter_mut() {
                let at = |a: usize, b: usize| products[[reals * i + a, reals * j + b]];
                *sum += at(0, 0);
                if T::IS_COMPLEX {
                    *sum += Complex64::new(at(1, 1), at(0, 1) - at(1, 0));
                }
            }
        }
        self.pending.clear();
    }
}

/// `yᴴΓy`, and no less than the rounding that its terms leave.
pub(crate) fn quadratic(gram: &Block, weights: &[Complex64]) -> f64 {
    let (mut sum, mut size) = (0.0, 0.0);
    for (i, (row, weight)) in gram.outer_iter().zip(weights).enumerate() {
        sum += (weight.conj()
            * row
                .iter()
                .zip(weights)
                .map(|(entry, weight)| entry * weight)
                .sum::<Complex64>())
        .re;
        size += row[i].re * weight.norm_sqr();
    }
    sum.max(f64::EPSILON * size)
}
