//! One level's matrix, split for Gauss–Seidel sweeps that run in blocks of rows at once.

use std::array::from_fn;

use sprs::CsMat;

use super::packed::{BAND, Packed, add_rows};
use crate::chunks::for_chunks;

const LARGEST_BLOCK: usize = 1 << 14;
/// The sweeps converge if each pivot is over half the sum of its diagonal and its entries outside the block.
const SAFE_PIVOT: f64 = 0.6;

#[derive(Debug)]
pub(super) struct Level {
    /// Rows in a block.
    block: usize,
    /// The entries within the blocks, below and above the diagonal, and those outside them.
    lower: Packed,
    upper: Packed,
    outside: Packed,
    diagonal: Vec<f64>,
    pivots: Vec<f64>,
}

impl Level {
    pub(super) fn new(matrix: &CsMat<f64>, diagonal: &[f64]) -> Self {
        let block = (matrix.rows() / 8)
            .next_power_of_two()
            .clamp(BAND, LARGEST_BLOCK);
        let is_within = |row: usize, column: usize| row ^ column < block;
        let lower = Packed::new(matrix, |row, column| column < row && is_within(row, column));
        let upper = Packed::new(matrix, |row, column| column > row && is_within(row, column));
        let outside = Packed::new(matrix, |row, column| !is_within(row, column));
        let pivot =
            |(row, &pivot): (usize, &f64)| pivot.max(SAFE_PIVOT * (pivot + outside.row_size(row)));
        Self {
            pivots: diagonal.iter().enumerate().map(pivot).collect(),
            diagonal: diagonal.to_vec(),
            block,
            lower,
            upper,
            outside,
        }
    }

    pub(super) fn size(&self) -> usize {
        self.diagonal.len()
    }

    pub(super) fn entries(&self) -> usize {
        self.size() + self.lower.entries() + self.upper.entries() + self.outside.entries()
    }

    pub(super) fn product<const W: usize>(&self, values: &[[f64; W]]) -> Vec<[f64; W]> {
        let mut sums = vec![[0.0; W]; self.size()];
        self.add_product(values, 1.0, &mut sums);
        sums
    }

    /// `sums += scale · matrix · values`.
    pub(super) fn add_product<const W: usize>(
        &self,
        values: &[[f64; W]],
        scale: f64,
        sums: &mut [[f64; W]],
    ) {
        add_rows(
            sums,
            scale,
            #[inline(always)]
            |row| {
                let (lower, rest) = (
                    self.lower.row_times(row, values, 0),
                    self.unswept(row, values),
                );
                from_fn(|index| {
                    lower[index] + rest[index] + self.diagonal[row] * values[row][index]
                })
            },
        );
    }

    /// A row's terms that a forward sweep from zero does not see.
    #[inline(always)]
    fn unswept<const W: usize>(&self, row: usize, values: &[[f64; W]]) -> [f64; W] {
        let (upper, outside) = (
            self.upper.row_times(row, values, 0),
            self.outside.row_times(row, values, 0),
        );
        from_fn(|index| upper[index] + outside[index])
    }

    /// A forward sweep.
    pub(super) fn smooth_from_zero<const W: usize>(&self, load: &[[f64; W]]) -> Vec<[f64; W]> {
        let mut solution = vec![[0.0; W]; self.size()];
        for_chunks(
            &mut solution,
            self.block,
            #[inline(always)]
            |first, band| {
                for row in first..first + band.len() {
                    let (scale, known) = (
                        self.pivots[row].recip(),
                        self.lower.row_times(row, band, first),
                    );
                    band[row - first] = from_fn(|index| (load[row][index] - known[index]) * scale);
                }
            },
        );
        solution
    }

    /// The residual after [`Self::smooth_from_zero`].
    pub(super) fn residual_of_smoothed<const W: usize>(
        &self,
        solution: &[[f64; W]],
    ) -> Vec<[f64; W]> {
        let mut residual = vec![[0.0; W]; self.size()];
        add_rows(
            &mut residual,
            1.0,
            #[inline(always)]
            |row| {
                let (excess, rest) = (
                    self.pivots[row] - self.diagonal[row],
                    self.unswept(row, solution),
                );
                from_fn(|index| excess * solution[row][index] - rest[index])
            },
        );
        residual
    }

    /// The transposed sweep, from a first `solution`.
    pub(super) fn smooth_backwards<const W: usize>(
        &self,
        load: &[[f64; W]],
        solution: &mut [[f64; W]],
    ) {
        let mut load = load.to_vec();
        self.outside.add_product(solution, -1.0, &mut load);
        for_chunks(
            solution,
            self.block,
            #[inline(always)]
            |first, band| {
                for row in (first..first + band.len()).rev() {
                    let (scale, lower) = (
                        self.pivots[row].recip(),
                        self.lower.row_times(row, band, first),
                    );
                    let upper = self.upper.row_times(row, band, first);
                    for (index, value) in band[row - first].iter_mut().enumerate() {
                        *value += (load[row][index]
                            - self.diagonal[row] * *value
                            - lower[index]
                            - upper[index])
                            * scale;
                    }
                }
            },
        );
    }
}
