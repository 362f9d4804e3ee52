//! A table or a built-in material as a problem uses it.

use super::doubt::TableDoubt;
use super::interpolation::{Interpolation, interpolate};
use super::optical::{OpticalTable, rounded};
use crate::Unit;
use signfem_expression::Complex64;
use std::sync::Arc;

/// A formula that is fitted to the rows misses their n by less than this part.
const FITTED: f64 = 0.01;

/// How far a causal fit is from its table: |Δε| over |ε|, or over 1 where that is more.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Misfit {
    /// The table's path, or the material's name.
    pub name: String,
    /// The largest at the two rows on each side of the problem's wavelength.
    pub near: f64,
    /// The root of the mean square over all rows.
    pub overall: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Measured {
    pub(crate) name: String,
    pub(crate) table: Arc<OpticalTable>,
    pub(crate) interpolation: Interpolation,
    /// The problem's, as is the unit.
    pub(crate) wavelength: f64,
    pub(crate) unit: Option<Unit>,
}

impl Measured {
    /// A wavelength in the table over the same in the problem.
    pub(crate) fn scale(&self) -> f64 {
        (self.unit.zip(self.table.nanometres()))
            .map_or(1.0, |(unit, table)| unit.nanometres() / table)
    }

    pub(crate) fn permittivity(&self) -> Option<Complex64> {
        self.table
            .interpolated(self.wavelength * self.scale(), self.interpolation)
    }

    /// `None` if it is interpolated piece by piece.
    pub(crate) fn continued(&self, wavelength: Complex64) -> Option<Complex64> {
        self.table
            .continued(wavelength * self.scale(), self.interpolation)
    }

    pub(crate) fn reaches(&self, wavelength: f64) -> bool {
        let [low, high] = self.table.range();
        (low..=high).contains(&(wavelength * self.scale()))
    }

    pub(crate) fn misfit(&self) -> Option<Misfit> {
        let fit = self.table.fit(self.interpolation)?;
        Some(Misfit {
            name: self.name.clone(),
            near: fit.misfit_near(self.wavelength * self.scale()),
            overall: fit.misfit(),
        })
    }

    /// The wavelengths at which ε has a kink.
    pub(crate) fn linear_rows(&self) -> Vec<f64> {
        let rows = (self.interpolation == Interpolation::Linear)
            .then(|| self.table.contents.wavelengths());
        rows.into_iter()
            .flatten()
            .map(|row| row / self.scale())
            .collect()
    }

    pub(crate) fn doubts(&self) -> Vec<TableDoubt> {
        let (contents, wavelength) = (&self.table.contents, self.wavelength * self.scale());
        let table = || self.name.clone();
        let mut doubts = Vec::from_iter(self.unit_doubt());
        doubts.extend(contents.remarks.iter().map(|quoted| TableDoubt::Remark {
            table: table(),
            quoted: quoted.clone(),
        }));
        if let Some(seam) = contents
            .seams
            .iter()
            .find(|seam| seam[0] < wavelength && wavelength < seam[1])
        {
            let [low, high] = self.table.range();
            let between =
                [seam[0].max(low), seam[1].min(high)].map(|end| rounded(end / self.scale()));
            doubts.push(TableDoubt::Seam {
                table: table(),
                between,
            });
        }
        if let Some(formula) = &contents.spare_formula
            && (formula.range[0]..=formula.range[1]).contains(&wavelength)
            && (formula.index(wavelength.into()).re / interpolate(&contents.n, None, wavelength)
                - 1.0)
                .abs()
                > FITTED
        {
            doubts.push(TableDoubt::SpareFormula { table: table() });
        }
        doubts
    }

    fn unit_doubt(&self) -> Option<TableDoubt> {
        let (contents, table) = (&self.table.contents, self.name.clone());
        let unit = self.unit.filter(|_| contents.axis.is_none())?;
        let is_odd = |row: &&[f64; 2]| {
            is_implausible(
                row[0] * unit.nanometres(),
                row[1],
                interpolate(&contents.k, None, row[0]),
            )
        };
        if let Some(&[wavelength, n]) = contents.n.iter().find(is_odd) {
            return Some(TableDoubt::ImplausibleUnit {
                table,
                unit: unit.symbol,
                wavelength,
                n: rounded(n),
            });
        }
        let (axis, by) = contents
            .hints
            .iter()
            .find(|hint| hint.0.symbol != unit.symbol)?;
        Some(TableDoubt::OtherUnit {
            table,
            unit: unit.symbol,
            suggested: axis.symbol,
            by: by.clone(),
        })
    }
}

/// X-rays, and they alone, see an index just below 1 in all matter.
fn is_implausible(nanometres: f64, n: f64, k: f64) -> bool {
    match nanometres {
        ..10.0 => (n - 1.0).hypot(k) > 0.2,
        ..40.0 => n > 1.3,
        _ => (0.98..1.0).contains(&n) && (f64::MIN_POSITIVE..0.02).contains(&k),
    }
}
