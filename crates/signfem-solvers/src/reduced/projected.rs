//! The factors of a projected matrix, which is small, dense and complex symmetric.
//!
//! `UᵀD⁻¹U` without pivoting takes half of LU's operations, and none of a large kernel's overhead. Where
//! its entries grow, LU takes over.

use ndarray::{Array2, ArrayView2};
use num_complex::Complex64;

use pulp::{Simd, WithSimd};

use super::packed::{LANES, Packed};
use crate::lanes::add_multiple;
use crate::pivoted::Pivoted;

/// Elimination may take so many times a diagonal entry's size from it, which loses three digits.
const MOST_GROWTH: f64 = 1e3;
/// Beyond this width the matrix leaves the cache, and a blocked LU is faster.
pub(super) const WIDEST: usize = 256;

/// The factors of a system's matrix on a basis. A singular one gives solutions that are huge or not finite.
#[derive(Debug)]
pub struct Projected(Factors);

#[derive(Debug)]
enum Factors {
    Symmetric(Upper),
    Pivoted(Pivoted<Complex64>),
}

/// The real and the imaginary parts of a few entries of a row.
type Chunk = [[f64; LANES]; 2];

#[derive(Debug)]
struct Upper {
    /// `U`, in bands of a few columns. Below the diagonal they mean nothing.
    bands: Vec<Chunk>,
    /// Of its diagonal.
    inverses: Vec<Complex64>,
}

/// Where a band starts. Each reaches down to the diagonal.
#[inline(always)]
fn start(band: usize) -> usize {
    LANES * band * (band + 1) / 2
}

impl Projected {
    /// Of the terms times these `coefficients`; `None` if that needs pivots.
    pub(super) fn symmetric(terms: &Packed, coefficients: &[Complex64]) -> Option<Self> {
        let upper = pulp::Arch::new().dispatch(Elimination(terms, coefficients));
        upper.map(|upper| Self(Factors::Symmetric(upper)))
    }

    pub(super) fn pivoted(matrix: Array2<Complex64>) -> Self {
        Self(Factors::Pivoted(
            Pivoted::dense(matrix).expect("a square matrix"),
        ))
    }

    /// The solution for each column of `block`.
    pub fn solve_block(&self, block: ArrayView2<'_, Complex64>) -> Array2<Complex64> {
        let upper = match &self.0 {
            Factors::Symmetric(upper) => upper,
            Factors::Pivoted(factors) => return factors.solve_block(block),
        };
        let mut solutions = block.as_standard_layout().into_owned();
        for mut column in solutions.columns_mut() {
            let width = upper.inverses.len();
            assert_eq!(column.len(), width, "the block does not fit the matrix");
            let mut parts = vec![[[0.0; LANES]; 2]; width.div_ceil(LANES)];
            (column.iter().enumerate())
                .for_each(|(row, &entry)| set(&mut parts[row / LANES], row, entry));
            pulp::Arch::new().dispatch(Substitution(upper, &mut parts));
            (column.iter_mut().enumerate())
                .for_each(|(row, entry)| *entry = get(&parts[row / LANES], row));
        }
        solutions
    }
}

/// The entry of a chunk that stands in this `column` of the whole.
#[inline(always)]
fn get(chunk: &Chunk, column: usize) -> Complex64 {
    Complex64::new(chunk[0][column % LANES], chunk[1][column % LANES])
}

#[inline(always)]
fn set(chunk: &mut Chunk, column: usize, value: Complex64) {
    (chunk[0][column % LANES], chunk[1][column % LANES]) = (value.re, value.im);
}

/// `sum − Σ factor · chunk`. Four partial sums keep the processor from waiting for one.
#[inline(always)]
fn less<S: Simd>([mut re, mut im]: Chunk, factors: &[Complex64], chunks: &[Chunk]) -> Chunk {
    let [mut crossed_re, mut crossed_im] = [[0.0; LANES]; 2];
    for (factor, chunk) in factors.iter().zip(chunks) {
        add_multiple::<S, LANES>(&mut re, -factor.re, &chunk[0]);
        add_multiple::<S, LANES>(&mut im, -factor.re, &chunk[1]);
        add_multiple::<S, LANES>(&mut crossed_re, factor.im, &chunk[1]);
        add_multiple::<S, LANES>(&mut crossed_im, factor.im, &chunk[0]);
    }
    add_multiple::<S, LANES>(&mut re, 1.0, &crossed_re);
    add_multiple::<S, LANES>(&mut im, -1.0, &crossed_im);
    [re, im]
}

struct Elimination<'a>(&'a Packed, &'a [Complex64]);

impl WithSimd for Elimination<'_> {
    type Output = Option<Upper>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> Option<Upper> {
        let Self(Packed { width, chunks }, coefficients) = self;
        let (count, mut terms) = (
            width.div_ceil(LANES),
            chunks.chunks_exact(coefficients.len().max(1)),
        );
        let mut bands = vec![[[0.0; LANES]; 2]; start(count)];
        let (mut inverses, mut multipliers) = (
            Vec::<Complex64>::with_capacity(*width),
            vec![Complex64::ZERO; *width],
        );
        for row in 0..*width {
            let (first, mut taken, mut size) = (row / LANES, 0.0, 0.0);
            for above in 0..row {
                let entry = get(&bands[start(first) + above], row);
                multipliers[above] = entry * inverses[above];
                taken += multipliers[above].l1_norm() * entry.l1_norm();
            }
            for band in first..count {
                let ([mut re, mut im], terms) = ([[0.0; LANES]; 2], terms.next()?);
                for (coefficient, entries) in coefficients.iter().zip(terms) {
                    add_multiple::<S, LANES>(&mut re, coefficient.re, entries);
                    add_multiple::<S, LANES>(&mut im, coefficient.im, entries);
                }
                if band == first {
                    for (coefficient, entries) in coefficients.iter().zip(terms) {
                        size += coefficient.l1_norm() * entries[row % LANES].abs();
                    }
                }
                bands[start(band) + row] =
                    less::<S>([re, im], &multipliers[..row], &bands[start(band)..]);
            }
            let inverse = get(&bands[start(first) + row], row).inv();
            if !(inverse.l1_norm().is_normal() && taken <= MOST_GROWTH * size) {
                return None;
            }
            inverses.push(inverse);
        }
        Some(Upper { bands, inverses })
    }
}

/// Replaces a load by its solution.
struct Substitution<'a>(&'a Upper, &'a mut [Chunk]);

impl WithSimd for Substitution<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        let Self(Upper { bands, inverses }, values) = self;
        let (width, mut factors) = (inverses.len(), Vec::with_capacity(inverses.len()));
        for (band, value) in values.iter_mut().enumerate() {
            let (rows, mut rest) = (
                &bands[start(band)..],
                less::<S>(*value, &factors, &bands[start(band)..]),
            );
            for row in band * LANES..width.min((band + 1) * LANES) {
                factors.push(get(&rest, row) * inverses[row]);
                rest = less::<S>(rest, &factors[row..], &rows[row..]);
            }
            *value = [[0.0; LANES]; 2];
        }
        // The values that are still zero stand where `U` means nothing.
        for row in (0..width).rev() {
            let [mut re, mut im] = [[0.0; LANES]; 2];
            for (band, [c, d]) in values.iter().enumerate().skip(row / LANES) {
                let [a, b] = &bands[start(band) + row];
                for lane in 0..LANES {
                    re[lane] += a[lane] * c[lane] - b[lane] * d[lane];
                    im[lane] += a[lane] * d[lane] + b[lane] * c[lane];
                }
            }
            let known = Complex64::new(re.iter().sum(), im.iter().sum());
            set(
                &mut values[row / LANES],
                row,
                factors[row] - known * inverses[row],
            );
        }
    }
}
