//! Tables of optical constants.

mod axis;
mod columns;
mod database;
mod formula;
mod numbers;
mod rows;
mod samples;

use crate::origin::Source;
use crate::{ProblemError, pasted};
use axis::{Axis, MICROMETRES};
pub(crate) use formula::Formula;
use samples::{Column, interpolate};
use signfem_expression::Complex64;
use std::path::Path;

/// The refractive index n and the extinction coefficient k against the wavelength.
///
/// Wavelengths are in the table's own unit; if it has energies or frequencies, in nanometres.
#[derive(Clone, Debug)]
pub struct OpticalTable {
    /// Empty if there is a formula.
    n: Column,
    /// Empty for a transparent material.
    k: Column,
    formula: Option<Formula>,
    /// If the file states a unit.
    pub(crate) axis: Option<Axis>,
    is_permittivity: bool,
}

/// By the figures as they stand.
impl PartialEq for OpticalTable {
    fn eq(&self, other: &Self) -> bool {
        (&self.n, &self.k, &self.formula) == (&other.n, &other.k, &other.formula)
    }
}

impl OpticalTable {
    /// Reads columns under a header such as `wl,n,k`, as spreadsheets write them, or a YAML file of the
    /// refractiveindex.info database. The path names the table in errors.
    pub fn parse(path: impl AsRef<Path>, bytes: &[u8]) -> Result<Self, ProblemError> {
        let source = Source::new(path.as_ref(), &signfem_formats::decode_text_lossy(bytes));
        let mended = pasted::with_plain_spaces(&pasted::unfenced(&source.text));
        let mended = Source::new(path.as_ref(), &mended);
        let table = if database::is_database(&mended) {
            let ([n, k], formula) = database::read(&source).or_else(|_| database::read(&mended))?;
            Self {
                n,
                k,
                formula,
                axis: Some(MICROMETRES),
                is_permittivity: false,
            }
        } else {
            let rows::Rows {
                columns: [n, k],
                axis,
                is_permittivity,
            } = rows::read(&source)?;
            Self {
                n,
                k,
                formula: None,
                axis,
                is_permittivity,
            }
        };
        let [low, high] = table.range();
        if low > high {
            return Err(source.whole().error("n and k have no wavelength in common"));
        }
        Ok(table)
    }

    pub(crate) fn of_formula(formula: Formula) -> Self {
        Self {
            n: Vec::new(),
            k: Vec::new(),
            formula: Some(formula),
            axis: Some(MICROMETRES),
            is_permittivity: false,
        }
    }

    /// The wavelengths between which both n and k are known.
    pub fn range(&self) -> [f64; 2] {
        let ends = |column: &Column| Some([column.first()?[0], column.last()?[0]]);
        let ranges = [
            ends(&self.n),
            ends(&self.k),
            self.formula.as_ref().map(|formula| formula.range),
        ];
        ranges
            .into_iter()
            .flatten()
            .fold([0.0, f64::INFINITY], |a, b| {
                [b[0].max(a[0]), b[1].min(a[1])]
            })
    }

    /// ε = (n + ik)², with n and k interpolated linearly; `None` outside the range.
    pub fn permittivity(&self, wavelength: f64) -> Option<Complex64> {
        let [low, high] = self.range();
        // The end of a sweep may miss the end of the table by rounding.
        if !(low * (1.0 - 1e-12)..=high * (1.0 + 1e-12)).contains(&wavelength) {
            return None;
        }
        let [n, k] =
            [&self.n, &self.k].map(|column| interpolate(column, wavelength.clamp(low, high)));
        let index = Complex64::new(n, k)
            + self
                .formula
                .as_ref()
                .map_or(Complex64::ZERO, |formula| formula.index(wavelength));
        Some(index.powi(2)).filter(|epsilon| epsilon.is_finite())
    }

    /// The nanometres in a unit of its wavelengths, if the file states one.
    pub(crate) fn nanometres(&self) -> Option<f64> {
        self.axis.map(Axis::unit)
    }

    /// How it was understood: its columns, its unit and its range.
    pub(crate) fn describe(&self) -> String {
        let values = match (&self.formula, self.k.is_empty()) {
            (Some(formula), true) => format!("n by formula {}, no loss", formula.number),
            (Some(formula), false) => format!("n by formula {}, and k", formula.number),
            _ if self.is_permittivity => "ε′ and ε″".to_owned(),
            (_, true) => "n, no loss".to_owned(),
            (_, false) => "n and k".to_owned(),
        };
        let [low, high] = self
            .range()
            .map(|end| format!("{end:.4e}").parse().unwrap_or(end));
        match self.axis {
            Some(axis) if axis.is_reciprocal => format!(
                "{values}, against {}: wavelengths from {low} to {high} nm",
                axis.symbol
            ),
            Some(axis) => format!(
                "{values}, at wavelengths from {low} to {high} {}",
                axis.symbol
            ),
            None => format!(
                "{values}, at wavelengths from {low} to {high}, with no unit: read as they stand"
            ),
        }
    }
}
