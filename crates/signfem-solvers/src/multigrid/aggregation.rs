//! The next coarser level: constants on aggregates of strongly coupled unknowns, smoothed once.

use rayon::prelude::*;
use sprs::CsMat;

use crate::products::sparse_product;
use crate::sparse::{Rows, from_rows};

/// A coupling is strong from this part of the strongest at either of its ends.
const STRONG: f64 = 0.3;
/// Below this, relative to the diagonal, a coupling is left to the smoother.
const NEGLIGIBLE: f64 = 1e-3;
const NONE: usize = usize::MAX;

/// `None` where nothing is coupled strongly.
pub(super) fn prolongation(matrix: &CsMat<f64>, diagonal: &[f64]) -> Option<CsMat<f64>> {
    let filtered = filtered(matrix, diagonal);
    let (aggregates, count) = aggregate(&filtered);
    if count == 0 {
        return None;
    }
    let (rows, step) = (Rows::of(&filtered), 4.0 / 3.0 / spectral_radius(&filtered));
    let fill = |scratch: &mut Vec<(usize, f64)>, row: usize, entries: &mut Vec<(usize, f64)>| {
        let terms = rows
            .columns(row)
            .iter()
            .zip(&filtered.data()[rows.range(row)]);
        scratch.clear();
        scratch.extend(terms.map(|(&column, &entry)| {
            (aggregates[column], f64::from(column == row) - step * entry)
        }));
        scratch.retain(|term| term.0 != NONE);
        scratch.sort_by_key(|term| term.0);
        let equal = scratch.chunk_by(|a, b| a.0 == b.0);
        entries.extend(equal.map(|same| (same[0].0, same.iter().map(|term| term.1).sum())));
    };
    Some(from_rows((matrix.rows(), count), Vec::new, fill))
}

/// The strong couplings, with the others moved to the diagonal and each row divided by that.
fn filtered(matrix: &CsMat<f64>, diagonal: &[f64]) -> CsMat<f64> {
    let (rows, scales): (_, Vec<f64>) = (
        Rows::of(matrix),
        diagonal.iter().map(|entry| entry.sqrt().recip()).collect(),
    );
    // With each one's column and entry. The diagonal's is −1.
    let couplings = |row: usize| {
        let (terms, scales) = (
            rows.columns(row)
                .iter()
                .zip(&matrix.data()[rows.range(row)]),
            &scales,
        );
        terms.map(move |(&column, &entry)| (-entry * scales[row] * scales[column], column, entry))
    };
    let bars: Vec<f64> = (0..matrix.rows())
        .into_par_iter()
        .map(|row| couplings(row).fold(NEGLIGIBLE, |bar, term| bar.max(STRONG * term.0)))
        .collect();
    from_rows(
        matrix.shape(),
        || (),
        |(), row, entries| {
            let is_strong = |&(coupling, column, _): &(f64, usize, f64)| {
                coupling >= bars[row].min(bars[column])
            };
            let (strong, rest) = couplings(row).fold((0.0, 0.0), |(strong, rest), term| {
                if is_strong(&term) {
                    (strong - term.2, rest)
                } else {
                    (strong, rest + term.2)
                }
            });
            let pivot = rest.max(strong).max(f64::MIN_POSITIVE);
            let kept = couplings(row).filter(|term| term.1 == row || is_strong(term));
            entries.extend(kept.map(|(_, column, entry)| {
                (column, if column == row { 1.0 } else { entry / pivot })
            }));
        },
    )
}

/// Each unknown's aggregate, and their number. An unknown with no strong coupling has none.
fn aggregate(filtered: &CsMat<f64>) -> (Vec<usize>, usize) {
    let (rows, mut cores, mut count) = (Rows::of(filtered), vec![NONE; filtered.rows()], 0);
    for row in 0..filtered.rows() {
        let around = rows.columns(row);
        if around.len() > 1 && around.iter().all(|&column| cores[column] == NONE) {
            around.iter().for_each(|&column| cores[column] = count);
            count += 1;
        }
    }
    let join = |row: usize| {
        if cores[row] != NONE {
            return cores[row];
        }
        let terms = rows
            .columns(row)
            .iter()
            .zip(&filtered.data()[rows.range(row)]);
        let strongest = terms
            .filter(|term| cores[*term.0] != NONE)
            .min_by(|a, b| a.1.total_cmp(b.1));
        strongest.map_or(NONE, |term| cores[*term.0])
    };
    (
        (0..filtered.rows()).into_par_iter().map(join).collect(),
        count,
    )
}

/// By the power method. It lies between one and two, as the diagonal dominates.
fn spectral_radius(filtered: &CsMat<f64>) -> f64 {
    const STEPS: usize = 10;
    let rough =
        |(row, _)| ((row as u64 + 1).pow(2).wrapping_mul(0x9E37_79B9_7F4A_7C15) as i64) as f64;
    let mut vector = ndarray::Array2::from_shape_fn((filtered.rows(), 1), rough);
    let mut squares = [1.0; 2];
    for _ in 0..STEPS {
        vector = sparse_product(filtered, vector.view());
        squares = [
            squares[1],
            vector.fold(0.0, |sum, entry| sum + entry * entry),
        ];
    }
    (squares[1] / squares[0]).sqrt().max(1.0)
}
