//! Tables of optical constants.

mod columns;
mod rows;

use crate::origin::Source;
use crate::{ProblemError, Unit};
use signfem_expression::Complex64;
use std::path::Path;

/// The refractive index n and the extinction coefficient k against the wavelength.
#[derive(Clone, Debug)]
pub struct OpticalTable {
    /// Pairs of a wavelength and a value, ascending; `n` is never empty.
    n: Vec<[f64; 2]>,
    /// Empty for a transparent material.
    k: Vec<[f64; 2]>,
    /// Of the wavelengths, if the header names one.
    pub(crate) unit: Option<Unit>,
}

/// By the figures as they stand.
impl PartialEq for OpticalTable {
    fn eq(&self, other: &Self) -> bool {
        (&self.n, &self.k) == (&other.n, &other.k)
    }
}

impl OpticalTable {
    /// Reads the columns `wl,n,k`, or a block `wl,n` and a block `wl,k`, as spreadsheets write
    /// them. The path names the table in errors.
    pub fn parse(path: impl AsRef<Path>, bytes: &[u8]) -> Result<Self, ProblemError> {
        let source = Source::new(path.as_ref(), &signfem_formats::decode_text_lossy(bytes));
        let ([n, k], unit) = rows::read(&source)?;
        let table = Self { n, k, unit };
        let [low, high] = table.range();
        if low > high {
            return Err(source.whole().error("n and k have no wavelength in common"));
        }
        Ok(table)
    }

    /// The wavelengths between which both n and k are known.
    pub fn range(&self) -> [f64; 2] {
        let k = if self.k.is_empty() { &self.n } else { &self.k };
        [
            self.n[0][0].max(k[0][0]),
            self.n[self.n.len() - 1][0].min(k[k.len() - 1][0]),
        ]
    }

    /// ε = (n + ik)², with n and k interpolated linearly; `None` outside the range.
    pub fn permittivity(&self, wavelength: f64) -> Option<Complex64> {
        let [low, high] = self.range();
        if !covers([low, high], wavelength) {
            return None;
        }
        let [n, k] =
            [&self.n, &self.k].map(|column| interpolate(column, wavelength.clamp(low, high)));
        Some(Complex64::new(n, k).powi(2)).filter(|epsilon| epsilon.is_finite())
    }
}

fn interpolate(column: &[[f64; 2]], wavelength: f64) -> f64 {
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

/// The end of a sweep may miss the end of a range by rounding.
pub(crate) fn covers([low, high]: [f64; 2], wavelength: f64) -> bool {
    (low * (1.0 - 1e-12)..=high * (1.0 + 1e-12)).contains(&wavelength)
}
