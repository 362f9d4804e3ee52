//! A material's ε at any wavelength.

use crate::origin::Result;
use crate::{Located, Material, OpticalTable, Origin, Permittivity, Unit};
use signfem_expression::Complex64;
use std::path::PathBuf;
use std::sync::Arc;

const ADD_UNIT: &str = "put `unit = \"nm\"`, or another, at the top of the file";

#[derive(Clone, Debug)]
pub(crate) enum Dispersion {
    /// If it names the wavelength, the scene reads it again at each.
    Formula(Permittivity),
    Table(Tabulated),
    BuiltIn(Located<&'static Material>),
}

#[derive(Clone, Debug)]
pub(crate) struct Tabulated {
    pub(crate) path: Located<PathBuf>,
    pub(crate) table: Arc<OpticalTable>,
}

/// The wavelength that materials are read at.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Light {
    /// The parameter, if it is a real number.
    pub(crate) wavelength: Option<f64>,
    pub(crate) unit: Option<Unit>,
}

impl Dispersion {
    pub(crate) fn is_measured(&self) -> bool {
        !matches!(self, Self::Formula(_))
    }
}

impl Light {
    pub(crate) fn permittivity(
        self,
        medium: &Located<Dispersion>,
    ) -> Result<Located<Permittivity>> {
        Ok(medium.origin.holds(match &medium.value {
            Dispersion::Formula(epsilon) => epsilon.clone(),
            Dispersion::Table(table) => Permittivity::Scalar(self.tabulated(table)?.into()),
            Dispersion::BuiltIn(material) => Permittivity::Scalar(self.built_in(material)?.into()),
        }))
    }

    fn wavelength_for(self, key: &str, origin: &Origin) -> Result<f64> {
        self.wavelength.ok_or_else(|| {
            origin.error(format!(
                "a {key} is read at `wavelength`: give it a real number under [parameters]"
            ))
        })
    }

    fn tabulated(self, Tabulated { path, table }: &Tabulated) -> Result<Complex64> {
        let wavelength = self.wavelength_for("table", &path.origin)?;
        if let Some(axis) = (table.axis).filter(|axis| axis.is_reciprocal && self.unit.is_none()) {
            return Err(path.origin.error(format!(
                "the table {} is in {}, so `wavelength` needs a unit: {ADD_UNIT}",
                path.display(),
                axis.symbol
            )));
        }
        let units = self.unit.zip(table.nanometres());
        let scale = units.map_or(1.0, |(unit, table)| unit.nanometres() / table);
        table.permittivity(wavelength * scale).ok_or_else(|| {
            let unit = match (self.unit, table.axis) {
                (Some(unit), Some(_)) => format!(" {unit}"),
                (Some(_), None) => "; name its unit in its header, as in `wl (um),n,k`".to_owned(),
                (None, _) => "; `wavelength` is in the table's unit".to_owned(),
            };
            path.origin.error(format!(
                "the wavelength {wavelength} is outside the table {}, which runs {}{unit}",
                path.display(),
                span(table.range(), scale)
            ))
        })
    }

    fn built_in(self, material: &Located<&Material>) -> Result<Complex64> {
        let origin = &material.origin;
        let unit = self.unit.ok_or_else(|| {
            origin.error(format!(
                "a built-in material needs the unit of `wavelength`: {ADD_UNIT}"
            ))
        })?;
        let wavelength = self.wavelength_for("material", origin)?;
        material.permittivity(wavelength * unit.nanometres()).ok_or_else(|| {
            let range = span(material.range(), unit.nanometres());
            origin.error(format!(
                "the wavelength {wavelength} {unit} is outside the range of `{}`, which is known {range} {unit}",
                material.name
            ))
        })
    }

    /// How each of the `tables` was understood. Without a unit they are all read at one number, so they
    /// must not state different ones.
    pub(crate) fn understood(self, tables: &[&Tabulated], file: &Origin) -> Result<Vec<String>> {
        let (mut lines, mut first) = (Vec::new(), None);
        for Tabulated { path, table } in tables {
            if let Some(axis) = table.axis.filter(|_| self.unit.is_none()) {
                let (other, unit) = *first.get_or_insert((path, axis));
                if unit != axis {
                    return Err(file.error(format!(
                        "the table {} is in {} and {} in {}, so `wavelength` needs a unit: {ADD_UNIT}",
                        other.display(),
                        unit.symbol,
                        path.display(),
                        axis.symbol
                    )));
                }
            }
            let line = format!("{}: {}", path.display(), table.describe());
            if !lines.contains(&line) {
                lines.push(line);
            }
        }
        Ok(lines)
    }
}

/// A range as it is written, without what a change of unit leaves in the last digits.
fn span(range: [f64; 2], scale: f64) -> String {
    let [low, high] = range.map(|end| format!("{:.12e}", end / scale).parse().unwrap_or(end));
    format!("from {low} to {high}")
}
