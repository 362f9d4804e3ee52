//! One level's matrix, split for Gauss–Seidel sweeps that run in blocks of rows at once.
//!
//! The matrix is `L + P + U + R`: the entries within the blocks below the diagonal, the pivots, those above it,
//! and the rest. The pivots make up for what rounding takes from the others, so that a constant keeps its energy.

use std::array::from_fn;
use std::cmp::Ordering;

use rayon::prelude::*;
use sprs::CsMat;

use super::packed::{BAND, Group, Packed, add_products, rounded};
use crate::chunks::for_chunks;
use crate::sparse::Rows;

const LARGEST_BLOCK: usize = 1 << 14;
/// The sweeps converge if each pivot is over half the sum of its diagonal and its entries outside the block.
const SAFE_PIVOT: f64 = 0.6;

#[derive(Debug)]
pub(super) struct Level {
    /// Rows in a block.
    block: usize,
    lower: Packed,
    upper: Packed,
    rest: Packed,
    /// `P⁻¹`.
    scales: Vec<f64>,
    pub(super) entries: usize,
}

impl Level {
    pub(super) fn new(matrix: &CsMat<f64>, diagonal: &[f64]) -> Self {
        let block = (matrix.rows() / 8)
            .next_power_of_two()
            .clamp(BAND, LARGEST_BLOCK);
        let (rows, is_within) = (Rows::of(matrix), |row: usize, column: usize| {
            row ^ column < block
        });
        let [least, most] = [f64::min, f64::max]
            .map(|choose| diagonal.iter().copied().reduce(choose).unwrap_or(1.0));
        let unit = (0.5 * (least.log2() + most.log2())).round().exp2();
        // Each row's pivot, and what the diagonal of `R` takes from it.
        let pivot = |(row, &diagonal): (usize, &f64)| {
            let (mut outside, mut lost) = (0.0, 0.0);
            for (&column, &entry) in rows
                .columns(row)
                .iter()
                .zip(&matrix.data()[rows.range(row)])
            {
                outside += entry.abs() * f64::from(!is_within(row, column));
                lost += (entry - rounded(entry, unit)) * f64::from(row != column);
            }
            let excess = rounded(
                (SAFE_PIVOT * (diagonal + outside) - diagonal).max(0.0),
                unit,
            );
            ((diagonal + lost + excess).recip(), excess)
        };
        let (scales, excesses): (Vec<f64>, Vec<f64>) = diagonal
            .par_iter()
            .enumerate()
            .with_min_len(BAND)
            .map(pivot)
            .unzip();
        let part = |side: Ordering| {
            Packed::new(matrix, unit, |row, column, entry| {
                entry * f64::from((column.cmp(&row) == side) & is_within(row, column))
            })
        };
        Self {
            lower: part(Ordering::Less),
            upper: part(Ordering::Greater),
            rest: Packed::new(matrix, unit, |row, column, entry| {
                if row == column {
                    -excesses[row]
                } else {
                    entry * f64::from(!is_within(row, column))
                }
            }),
            scales,
            entries: matrix.nnz(),
            block,
        }
    }

    pub(super) fn size(&self) -> usize {
        self.scales.len()
    }

    /// `sums += scale · matrix · values`.
    pub(super) fn add_product<const W: usize>(
        &self,
        values: &[[f64; W]],
        scale: f64,
        sums: &mut [[f64; W]],
    ) {
        for_chunks(sums, BAND, |first, sums| {
            for (row, sums) in (first..).zip(sums) {
                let pivot = scale / self.scales[row];
                *sums = from_fn(|index| sums[index] + pivot * values[row][index]);
            }
        });
        add_products(&[&self.lower, &self.upper, &self.rest], values, scale, sums);
    }

    /// Takes from its row a `group` of the band at the row `start`, in a `block` of the solution from the row `first` on.
    #[inline(always)]
    fn substitute<const W: usize>(
        &self,
        group: &Group,
        [first, start]: [usize; 2],
        block: &mut [[f64; W]],
    ) {
        let (known, row) = (group.times(block, first), start + group.row());
        let (values, scale) = (&mut block[row - first], self.scales[row] * self.lower.unit);
        *values = from_fn(|index| values[index] - known[index] * scale);
    }

    /// Writes `(L + P)⁻¹ load`: a forward sweep from zero.
    pub(super) fn smooth_from_zero<const W: usize>(
        &self,
        load: &[[f64; W]],
        solution: &mut [[f64; W]],
    ) {
        for_chunks(
            solution,
            self.block,
            #[inline(always)]
            |first, block| {
                for start in (first..first + block.len()).step_by(BAND) {
                    for (values, row) in block[start - first..].iter_mut().zip(start..start + BAND)
                    {
                        *values = load[row].map(|load| load * self.scales[row]);
                    }
                    for group in self.lower.band(start) {
                        self.substitute(group, [first, start], block);
                    }
                }
            },
        );
    }

    /// Writes the residual after [`Self::smooth_from_zero`].
    pub(super) fn residual_of_smoothed<const W: usize>(
        &self,
        solution: &[[f64; W]],
        residual: &mut [[f64; W]],
    ) {
        for_chunks(
            residual,
            BAND,
            #[inline(always)]
            |first, sums| {
                sums.fill([0.0; W]);
                for part in [&self.upper, &self.rest] {
                    part.add_to_band(solution, -1.0, first, sums);
                }
            },
        );
    }

    /// Writes `(P + U)⁻¹ (load − (L + R) before)`: the transposed sweep, from a solution `before` it.
    pub(super) fn smooth_backwards<const W: usize>(
        &self,
        load: &[[f64; W]],
        before: &[[f64; W]],
        solution: &mut [[f64; W]],
    ) {
        for_chunks(
            solution,
            self.block,
            #[inline(always)]
            |first, block| {
                for start in (first..first + block.len()).step_by(BAND).rev() {
                    let count = BAND.min(first + block.len() - start);
                    let sums = &mut block[start - first..][..count];
                    sums.copy_from_slice(&load[start..][..count]);
                    for part in [&self.lower, &self.rest] {
                        part.add_to_band(before, -1.0, start, sums);
                    }
                    for (sums, scale) in sums.iter_mut().zip(&self.scales[start..]) {
                        *sums = sums.map(|sum| sum * scale);
                    }
                    for group in self.upper.band(start).iter().rev() {
                        self.substitute(group, [first, start], block);
                    }
                }
            },
        );
    }
}
