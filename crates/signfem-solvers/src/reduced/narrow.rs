//! A basis's products with so few columns that memory bounds them.

use std::array::from_fn;

use ndarray::Array2;

use crate::chunks::vectorised;

/// The vectors that lie side by side in memory.
pub(super) const PANEL: usize = 8;
/// The rows whose sums stay in the first cache.
const BAND: usize = 128;

pub(super) type Panel = Vec<[f64; PANEL]>;

/// Writes the chosen `rows` of `V · coordinates` to `values`, by rows. Two columns share a pass.
pub(super) fn expand(
    panels: &[Panel],
    rows: &[usize],
    coordinates: &Array2<f64>,
    values: &mut [f64],
) {
    let width = coordinates.ncols();
    for first in (0..width).step_by(2) {
        let weight = |row: usize, column: usize| {
            (coordinates.get([row, first + column]).copied()).unwrap_or(0.0)
        };
        let weights = (0..coordinates.nrows())
            .step_by(PANEL)
            .map(|top| from_fn(|column| from_fn(|lane| weight(top + lane, column))));
        let weights: Vec<[[f64; PANEL]; 2]> = weights.collect();
        for (rows, values) in rows.chunks(BAND).zip(values.chunks_mut(BAND * width)) {
            let mut sums = [[[0.0; PANEL]; 2]; BAND];
            vectorised(
                #[inline(always)]
                || {
                    for (panel, &weights) in panels.iter().zip(&weights) {
                        for (sums, &row) in sums.iter_mut().zip(rows) {
                            add_products(sums, &panel[row], weights);
                        }
                    }
                },
            );
            for (values, sums) in values.chunks_exact_mut(width).zip(&sums) {
                (values[first..].iter_mut().zip(sums))
                    .for_each(|(value, sum)| *value = sum.iter().sum());
            }
        }
    }
}

/// Writes `Vᵀ · block` to `sums`, for a block whose `entries` stand by rows on the chosen `rows`.
pub(super) fn project(panels: &[Panel], rows: &[usize], entries: &[f64], sums: &mut Array2<f64>) {
    let width = sums.ncols();
    for first in (0..width).step_by(2) {
        let pair = |row: &[f64]| [row[first], row.get(first + 1).copied().unwrap_or(0.0)];
        let pairs = Vec::from_iter(entries.chunks_exact(width).map(pair));
        for (index, panel) in panels.iter().enumerate() {
            let mut totals = [[0.0; PANEL]; 2];
            vectorised(
                #[inline(always)]
                || {
                    let mut own = [[0.0; PANEL]; 2];
                    for (&[a, b], &row) in pairs.iter().zip(rows) {
                        add_products(&mut own, &panel[row], [[a; PANEL], [b; PANEL]]);
                    }
                    totals = own;
                },
            );
            for (column, totals) in (first..width).zip(totals) {
                (0..PANEL).for_each(|lane| sums[[PANEL * index + lane, column]] = totals[lane]);
            }
        }
    }
}

#[inline(always)]
fn add_products(sums: &mut [[f64; PANEL]; 2], &row: &[f64; PANEL], weights: [[f64; PANEL]; 2]) {
    for column in 0..2 {
        for lane in 0..PANEL {
            sums[column][lane] += row[lane] * weights[column][lane];
        }
    }
}
