//! A table that has been read.

use super::axis::{Axis, MICROMETRES};
use super::causal::Fit;
use super::contents::Contents;
use super::conversion::convert;
use super::formula::Formula;
use super::interpolation::{Column, Interpolation, interpolate, slopes};
use super::rows::Rows;
use super::{database, sopra};
use crate::origin::Source;
use crate::{ProblemError, pasted};
use signfem_expression::Complex64;
use std::path::Path;
use std::sync::OnceLock;

/// The refractive index n and the extinction coefficient k against the wavelength.
///
/// Wavelengths are in the table's own unit; if it has energies or frequencies, in nanometres.
#[derive(Clone, Debug)]
pub struct OpticalTable {
    pub(super) contents: Contents,
    /// Of the splines of n and k.
    slopes: OnceLock<[Vec<f64>; 2]>,
    fit: OnceLock<Fit>,
}

/// By the figures as they stand.
impl PartialEq for OpticalTable {
    fn eq(&self, other: &Self) -> bool {
        let (a, b) = (&self.contents, &other.contents);
        (&a.n, &a.k, &a.formula) == (&b.n, &b.k, &b.formula)
    }
}

impl OpticalTable {
    /// Reads columns under a header such as `wl,n,k`, as spreadsheets write them; a table of IMD, Woollam, SOPRA
    /// or DDSCAT; or a YAML file of the refractiveindex.info database. The path names the table in errors.
    pub fn parse(path: impl AsRef<Path>, bytes: &[u8]) -> Result<Self, ProblemError> {
        let source = Source::new(path.as_ref(), &signfem_formats::decode_text_lossy(bytes));
        let mended = pasted::with_plain_spaces(&pasted::unfenced(&source.text));
        let mended = Source::new(path.as_ref(), &mended);
        let contents = if database::is_database(&mended) {
            database::read(&source).or_else(|_| database::read(&mended))?
        } else if sopra::is_starred(&mended) {
            sopra::read_starred(&mended)?
        } else {
            let rows = Rows::read(&source)?;
            let grid = rows.header.is_none().then(|| sopra::read_grid(&mended));
            grid.flatten().unwrap_or_else(|| convert(rows, &source))?
        };
        let table = Self::of(contents);
        let [low, high] = table.range();
        if low > high {
            return Err(source.whole().error("n and k have no wavelength in common"));
        }
        Ok(table)
    }

    fn of(contents: Contents) -> Self {
        Self {
            contents,
            slopes: OnceLock::new(),
            fit: OnceLock::new(),
        }
    }

    /// With `k` at wavelengths in µm.
    pub(crate) fn of_formula(formula: Formula, k: &[[f64; 2]]) -> Self {
        Self::of(Contents {
            k: k.to_vec(),
            formula: Some(formula),
            axis: Some(MICROMETRES),
            ..Contents::default()
        })
    }

    /// The wavelengths between which both n and k are known.
    pub fn range(&self) -> [f64; 2] {
        let ends = |column: &Column| Some([column.first()?[0], column.last()?[0]]);
        let ranges = [
            ends(&self.contents.n),
            ends(&self.contents.k),
            self.contents.formula.as_ref().map(|formula| formula.range),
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
        self.interpolated(wavelength, Interpolation::Linear)
    }

    pub(crate) fn interpolated(
        &self,
        wavelength: f64,
        interpolation: Interpolation,
    ) -> Option<Complex64> {
        let [low, high] = self.range();
        // The end of a sweep may miss the end of the table by rounding.
        if !(low * (1.0 - 1e-12)..=high * (1.0 + 1e-12)).contains(&wavelength) {
            return None;
        }
        if let Some(fit) = self.fit(interpolation) {
            return Some(fit.permittivity(wavelength.into())).filter(|epsilon| epsilon.is_finite());
        }
        let Contents { n, k, formula, .. } = &self.contents;
        let slopes = (interpolation == Interpolation::Spline)
            .then(|| self.slopes.get_or_init(|| [slopes(n), slopes(k)]));
        let [n, k] = [(n, 0), (k, 1)].map(|(column, part)| {
            interpolate(
                column,
                slopes.map(|slopes| &slopes[part][..]),
                wavelength.clamp(low, high),
            )
        });
        let index = Complex64::new(n, k)
            + formula
                .as_ref()
                .map_or(Complex64::ZERO, |formula| formula.index(wavelength.into()));
        Some(index.powi(2)).filter(|epsilon| epsilon.is_finite())
    }

    /// The formula, if there are no rows beside it. It is analytic, and needs no fit.
    fn sole_formula(&self) -> Option<&Formula> {
        (self.contents.formula.as_ref()).filter(|_| self.contents.k.is_empty())
    }

    /// ε at a complex wavelength, if a formula or a fit gives it.
    pub(super) fn continued(
        &self,
        wavelength: Complex64,
        interpolation: Interpolation,
    ) -> Option<Complex64> {
        match self.sole_formula() {
            Some(formula) => Some(formula.index(wavelength).powi(2)),
            None => Some(self.fit(interpolation)?.permittivity(wavelength)),
        }
    }

    /// Made once, when it is first asked for.
    pub(super) fn fit(&self, interpolation: Interpolation) -> Option<&Fit> {
        let fit = || {
            let [low, high] = self.range();
            let mut wavelengths = self.contents.wavelengths();
            // Rows of k alone may be too few to follow the formula for n.
            let steps = if self.contents.formula.is_some() {
                64
            } else {
                0
            };
            wavelengths.extend(
                (1..steps).map(|step| low * (high / low).powf(f64::from(step) / f64::from(steps))),
            );
            wavelengths.extend([low, high]);
            wavelengths.sort_by(f64::total_cmp);
            wavelengths.dedup_by(|a, b| *a <= *b * (1.0 + 1e-9));
            let row = |wavelength| Some((wavelength, self.permittivity(wavelength)?));
            let mut rows: Vec<_> = wavelengths.into_iter().filter_map(row).collect();
            if rows.is_empty() {
                rows.push((low, f64::NAN.into()));
            }
            Fit::new(&rows)
        };
        (interpolation == Interpolation::Causal && self.sole_formula().is_none())
            .then(|| self.fit.get_or_init(fit))
    }

    /// If the file states a unit.
    pub(crate) fn axis(&self) -> Option<Axis> {
        self.contents.axis
    }

    /// The nanometres in a unit of its wavelengths, if the file states one.
    pub(crate) fn nanometres(&self) -> Option<f64> {
        self.axis().map(Axis::unit)
    }

    /// How it was understood: its columns, its unit and its range.
    pub(crate) fn describe(&self, interpolation: Interpolation) -> String {
        let contents = &self.contents;
        let mut values = match (
            &contents.formula,
            contents.written_as,
            contents.k.is_empty(),
        ) {
            (Some(formula), _, true) => format!("n by formula {}, no loss", formula.number),
            (Some(formula), _, false) => format!("n by formula {}, and k", formula.number),
            (_, Some(quantities), _) => quantities.to_owned(),
            (.., true) => "n, no loss".to_owned(),
            (.., false) => "n and k".to_owned(),
        };
        if contents.spare_formula.is_some() {
            values += ", from the rows and not the formula";
        }
        if interpolation == Interpolation::Spline {
            values += ", by a spline";
        }
        if self.fit(interpolation).is_some() {
            values += ", by a causal fit";
        }
        let [low, high] = self.range().map(rounded);
        match self.axis() {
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

/// To five digits, for a message.
pub(crate) fn rounded(number: f64) -> f64 {
    format!("{number:.4e}").parse().unwrap_or(number)
}
