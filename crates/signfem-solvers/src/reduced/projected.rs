//! The factors of a projected matrix, which is small, dense and complex symmetric.
//!
//! `UᵀD⁻¹U` without pivoting takes half of LU's operations, and none of a large kernel's overhead. Where
//! its entries grow, LU takes over.

use ndarray::{Array2, ArrayView2};
use num_complex::Complex64;

use crate::pivoted::Pivoted;

/// The entries that one instruction may take.
const LANES: usize = 8;
/// Elimination may take so many times a diagonal entry's size from it, which loses three digits.
const MOST_GROWTH: f64 = 1e3;
/// Beyond this width the matrix leaves the cache, and a blocked LU is faster.
const WIDEST: usize = 256;

/// The factors of a system's matrix on a basis. A singular one gives solutions that are huge or not finite.
#[derive(Debug)]
pub struct Projected(Factors);

#[derive(Debug)]
enum Factors {
    Symmetric(Upper),
    Pivoted(Pivoted<Complex64>),
}

#[derive(Debug)]
struct Upper {
    /// The real and the imaginary parts of `U`, by rows of this length. Below the diagonal they mean nothing.
    parts: [Vec<f64>; 2],
    stride: usize,
    /// Of its diagonal.
    inverses: Vec<Complex64>,
}

type Terms<'a> = [(Complex64, &'a Array2<f64>)];

impl Projected {
    /// Of the sum of the `terms`, which are symmetric, of this `width`, and stored by rows.
    pub(super) fn new(width: usize, terms: &Terms<'_>) -> Self {
        let upper = pulp::Arch::new().dispatch(
            #[inline(always)]
            || Upper::new(width, terms),
        );
        let pivoted = || {
            let mut sum = Array2::zeros((width, width));
            for (coefficient, matrix) in terms {
                sum.zip_mut_with(matrix, |sum: &mut Complex64, entry| {
                    *sum += coefficient * entry;
                });
            }
            Factors::Pivoted(Pivoted::dense(sum).expect("a square matrix"))
        };
        Self(upper.map_or_else(pivoted, Factors::Symmetric))
    }

    /// The solution for each column of `block`.
    pub fn solve_block(&self, block: ArrayView2<'_, Complex64>) -> Array2<Complex64> {
        let upper = match &self.0 {
            Factors::Symmetric(upper) => upper,
            Factors::Pivoted(factors) => return factors.solve_block(block),
        };
        let mut solutions = block.as_standard_layout().into_owned();
        for mut column in solutions.columns_mut() {
            let mut entries = column.to_vec();
            upper.solve(&mut entries);
            column.assign(&ndarray::aview1(&entries));
        }
        solutions
    }
}

impl Upper {
    #[inline(always)]
    fn new(width: usize, terms: &Terms<'_>) -> Option<Self> {
        if width > WIDEST {
            return None;
        }
        let stride = width.next_multiple_of(LANES);
        let [mut re, mut im] = [vec![0.0; width * stride], vec![0.0; width * stride]];
        let (mut inverses, mut multipliers) = (Vec::<Complex64>::new(), Vec::new());
        for row in 0..width {
            let ((above_re, re), (above_im, im)) =
                (re.split_at_mut(row * stride), im.split_at_mut(row * stride));
            let (first, mut size, mut taken) = (row - row % LANES, 0.0, 0.0);
            for &(coefficient, matrix) in terms {
                let entries = &matrix.as_slice().expect("standard layout")[row * width..][..width];
                size += coefficient.l1_norm() * entries[row].abs();
                let sums = re[first..width].iter_mut().zip(&mut im[first..width]);
                for ((re, im), entry) in sums.zip(&entries[first..]) {
                    *re += coefficient.re * entry;
                    *im += coefficient.im * entry;
                }
            }
            multipliers.clear();
            for (above, inverse) in inverses.iter().enumerate() {
                let place = above * stride + row;
                let entry = Complex64::new(above_re[place], above_im[place]);
                let multiplier = entry * inverse;
                taken += multiplier.l1_norm() * entry.l1_norm();
                multipliers.push(multiplier);
            }
            let [above_re, above_im] =
                [&*above_re, above_im].map(|part| part.as_chunks::<LANES>().0);
            let [sums_re, sums_im] =
                [&mut *re, &mut *im].map(|part| part.as_chunks_mut::<LANES>().0);
            for chunk in first / LANES..stride / LANES {
                let (mut re, mut im) = (sums_re[chunk], sums_im[chunk]);
                for (above, multiplier) in multipliers.iter().enumerate() {
                    let place = above * (stride / LANES) + chunk;
                    let (a, b) = (above_re[place], above_im[place]);
                    for lane in 0..LANES {
                        re[lane] -= multiplier.re * a[lane] - multiplier.im * b[lane];
                    }
                    for lane in 0..LANES {
                        im[lane] -= multiplier.re * b[lane] + multiplier.im * a[lane];
                    }
                }
                (sums_re[chunk], sums_im[chunk]) = (re, im);
            }
            let inverse = Complex64::new(re[row], im[row]).inv();
            if !(inverse.l1_norm().is_normal() && taken <= MOST_GROWTH * size) {
                return None;
            }
            inverses.push(inverse);
        }
        Some(Self {
            parts: [re, im],
            stride,
            inverses,
        })
    }

    fn solve(&self, entries: &mut [Complex64]) {
        let width = self.inverses.len();
        assert_eq!(entries.len(), width, "the block does not fit the matrix");
        let beyond_diagonal = |row: usize| {
            let range = row * self.stride + row + 1..row * self.stride + width;
            let [re, im] = self.parts.each_ref().map(|part| &part[range.clone()]);
            re.iter().zip(im).map(|(&re, &im)| Complex64::new(re, im))
        };
        for row in 0..width {
            let factor = entries[row] * self.inverses[row];
            (entries[row + 1..].iter_mut().zip(beyond_diagonal(row)))
                .for_each(|(sum, entry)| *sum -= factor * entry);
        }
        for row in (0..width).rev() {
            let known = entries[row + 1..].iter().zip(beyond_diagonal(row));
            let sum: Complex64 = known.map(|(value, entry)| value * entry).sum();
            entries[row] = (entries[row] - sum) * self.inverses[row];
        }
    }
}
