//! A quantity at some wavelengths.

use crate::{Located, ProblemError};

/// Pairs of a wavelength and a value, ascending.
pub(super) type Column = Vec<[f64; 2]>;
pub(super) type Samples = Vec<Located<[f64; 2]>>;

/// Two values at one wavelength are one measurement if they differ by no more than this part, or this much.
const ALIKE: [f64; 2] = [0.05, 1e-3];

/// A wavelength that is repeated gets the mean of its values.
pub(super) fn ascending(mut samples: Samples) -> Result<Column, ProblemError> {
    samples.sort_by(|a, b| a[0].total_cmp(&b[0]));
    samples.dedup();
    let mean = |same: &[Located<[f64; 2]>]| {
        let [wavelength, first] = *same[0];
        match same
            .iter()
            .find(|other| (other[1] - first).abs() > (ALIKE[0] * first.abs()).max(ALIKE[1]))
        {
            Some(other) => Err(other.origin.error(format!(
                "the wavelength {wavelength} stands twice, with different values: keep one"
            ))),
            None => Ok([
                wavelength,
                same.iter()
                    .map(|sample| sample[1] / same.len() as f64)
                    .sum(),
            ]),
        }
    };
    samples.chunk_by(|a, b| a[0] == b[0]).map(mean).collect()
}

/// Linearly, at a wavelength within the column; zero if that is empty.
pub(super) fn interpolate(column: &[[f64; 2]], wavelength: f64) -> f64 {
    let above = column.partition_point(|&[own, _]| own < wavelength);
    match column.get(above) {
        None => 0.0,
        Some(&[right, value]) if right == wavelength => value,
        Some(&[right, high]) => {
            let [left, low] = column[above - 1];
            low + (high - low) * (wavelength - left) / (right - left)
        }
    }
}
