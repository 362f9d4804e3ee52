//! A material's ε at any wavelength.

use super::damping::SurfaceDamping;
use crate::origin::Result;
use crate::table::{Interpolation, Measured};
use crate::{Located, Material, OpticalTable, Origin, Permittivity, Unit};
use signfem_expression::{Complex64, Expression};
use std::path::PathBuf;
use std::sync::Arc;

const ADD_UNIT: &str = "put `unit = \"nm\"`, or another, at the top of the file";

#[derive(Clone, Debug)]
pub(crate) enum Dispersion {
    /// If it names the wavelength, the scene reads it again at each. Beside it stands the same with x for the
    /// wavelength, if it depends on that; or why it cannot be continued.
    Formula(Permittivity, Result<Option<Expression>>),
    Table(Tabulated),
    BuiltIn(
        Located<&'static Material>,
        Interpolation,
        Option<SurfaceDamping>,
    ),
}

#[derive(Clone, Debug)]
pub(crate) struct Tabulated {
    pub(crate) path: Located<PathBuf>,
    pub(crate) table: Arc<OpticalTable>,
    pub(crate) interpolation: Interpolation,
    pub(crate) damping: Option<SurfaceDamping>,
}

/// The wavelength that materials are read at.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Light {
    /// The parameter, if it is a real number.
    pub(crate) wavelength: Option<f64>,
    pub(crate) unit: Option<Unit>,
}

/// The ε and the μ of some parts of a problem, as they were described.
#[derive(Clone, Debug)]
pub(crate) struct Dispersions {
    pub(crate) light: Light,
    pub(crate) parts: Vec<[Option<Located<Dispersion>>; 2]>,
    /// With a `host` under `[field]`: its ε, and then the others.
    pub(crate) in_field: Vec<Located<Dispersion>>,
}

impl Dispersion {
    pub(crate) fn is_measured(&self) -> bool {
        !matches!(self, Self::Formula(..))
    }
}

impl Light {
    pub(crate) fn permittivity(
        self,
        medium: &Located<Dispersion>,
    ) -> Result<Located<Permittivity>> {
        let bulk = match &medium.value {
            Dispersion::Formula(epsilon, _) => return Ok(medium.origin.holds(epsilon.clone())),
            Dispersion::Table(table) => self.tabulated(table)?,
            Dispersion::BuiltIn(material, interpolation, _) => {
                self.built_in(material, *interpolation)?
            }
        };
        let wavelength = self.wavelength_for("material", &medium.origin)?;
        let epsilon = bulk + self.surface_damping(medium, wavelength.into())?;
        Ok(medium.origin.holds(Permittivity::Scalar(epsilon.into())))
    }

    pub(crate) fn permeability(
        self,
        mu: &Option<Located<Dispersion>>,
    ) -> Result<Option<Located<Expression>>> {
        let scalar = |mu: &Located<Dispersion>| Ok(mu.origin.holds(self.permittivity(mu)?.mean()));
        mu.as_ref().map(scalar).transpose()
    }

    /// ε at a complex wavelength. A fit is also continued beyond its table, where it means little.
    pub fn continued(
        &self,
        medium: &Located<Dispersion>,
        wavelength: Complex64,
    ) -> Result<Located<Permittivity>> {
        let epsilon = match (&medium.value, self.measured(medium)?) {
            (Dispersion::Formula(epsilon, formula), _) => match formula.clone()? {
                Some(formula) => formula.continued([wavelength; 3]),
                None => return Ok(medium.origin.holds(epsilon.clone())),
            },
            (_, measured) => measured.and_then(|measured| measured.continued(wavelength)).ok_or_else(|| {
                medium.origin.error(
                    "measured values cannot be continued to the complex wavelength of a mode: write \
                     `interpolation = \"causal\"` here, which fits a function to them",
                )
            })?,
        } + self.surface_damping(medium, wavelength)?;
        if !epsilon.is_finite() {
            return Err(medium
                .origin
                .error(format!("ε is not finite at the wavelength {wavelength}")));
        }
        Ok(medium.origin.holds(Permittivity::Scalar(epsilon.into())))
    }

    /// What that adds to ε.
    fn surface_damping(
        self,
        medium: &Located<Dispersion>,
        wavelength: Complex64,
    ) -> Result<Complex64> {
        let (Dispersion::Table(Tabulated {
            damping: Some(damping),
            ..
        })
        | Dispersion::BuiltIn(.., Some(damping))) = &medium.value
        else {
            return Ok(Complex64::ZERO);
        };
        let unit = self.unit.ok_or_else(|| {
            (medium.origin).error(format!(
                "`surface_damping` needs the unit of its length: {ADD_UNIT}"
            ))
        })?;
        Ok(damping.change(wavelength, unit.nanometres()))
    }

    fn measured(self, medium: &Dispersion) -> Result<Option<Measured>> {
        match medium {
            Dispersion::Formula(..) => Ok(None),
            Dispersion::Table(table) => self.on_table(table).map(Some),
            Dispersion::BuiltIn(material, interpolation, _) => {
                self.on_material(material, *interpolation).map(Some)
            }
        }
    }

    /// The tables and built-in materials among the `media`, each once.
    pub(crate) fn all_measured<'a>(
        self,
        media: impl Iterator<Item = &'a Located<Dispersion>>,
    ) -> Result<Vec<Measured>> {
        let mut all: Vec<Measured> = Vec::new();
        for medium in media {
            let Some(next) = self.measured(medium)? else {
                continue;
            };
            if !all.iter().any(|old| {
                Arc::ptr_eq(&old.table, &next.table) && old.interpolation == next.interpolation
            }) {
                all.push(next);
            }
        }
        Ok(all)
    }

    fn on_table(self, tabulated: &Tabulated) -> Result<Measured> {
        Ok(Measured {
            name: tabulated.path.display().to_string(),
            table: tabulated.table.clone(),
            interpolation: tabulated.interpolation,
            wavelength: self.wavelength_for("table", &tabulated.path.origin)?,
            unit: self.unit,
        })
    }

    fn on_material(
        self,
        material: &Located<&Material>,
        interpolation: Interpolation,
    ) -> Result<Measured> {
        Ok(Measured {
            name: material.name.into(),
            table: material.table.clone(),
            interpolation,
            wavelength: self.wavelength_for("material", &material.origin)?,
            unit: self.unit,
        })
    }

    fn wavelength_for(self, key: &str, origin: &Origin) -> Result<f64> {
        self.wavelength.ok_or_else(|| {
            origin.error(format!(
                "a {key} is read at `wavelength`: give it a real number under [parameters]"
            ))
        })
    }

    fn tabulated(self, tabulated: &Tabulated) -> Result<Complex64> {
        let (Tabulated { path, table, .. }, measured) = (tabulated, self.on_table(tabulated)?);
        if let Some(axis) = table
            .axis()
            .filter(|axis| axis.is_reciprocal && self.unit.is_none())
        {
            return Err(path.origin.error(format!(
                "the table {} is in {}, so `wavelength` needs a unit: {ADD_UNIT}",
                path.display(),
                axis.symbol
            )));
        }
        measured.permittivity().ok_or_else(|| {
            let unit = match (self.unit, table.axis()) {
                (Some(unit), Some(_)) => format!(" {unit}"),
                (Some(_), None) => "; name its unit in its header, as in `wl (um),n,k`".to_owned(),
                (None, _) => "; `wavelength` is in the table's unit".to_owned(),
            };
            path.origin.error(format!(
                "the wavelength {} is outside the table {}, which runs {}{unit}",
                measured.wavelength,
                path.display(),
                span(table.range(), measured.scale())
            ))
        })
    }

    fn built_in(
        self,
        material: &Located<&Material>,
        interpolation: Interpolation,
    ) -> Result<Complex64> {
        let origin = &material.origin;
        let unit = self.unit.ok_or_else(|| {
            origin.error(format!(
                "a built-in material needs the unit of `wavelength`: {ADD_UNIT}"
            ))
        })?;
        let measured = self.on_material(material, interpolation)?;
        measured.permittivity().ok_or_else(|| {
            let wavelength = measured.wavelength;
            let range = span(material.range(), unit.nanometres());
            origin.error(format!(
                "the wavelength {wavelength} {unit} is outside the range of `{}`, which is known {range} {unit}; {}",
                material.name,
                material.advice_at(wavelength * unit.nanometres())
            ))
        })
    }

    /// How each of the `tables` was understood. Without a unit they are all read at one number, so they
    /// must not state different ones.
    pub(crate) fn understood(self, tables: &[&Tabulated], file: &Origin) -> Result<Vec<String>> {
        let (mut lines, mut first) = (Vec::new(), None);
        for Tabulated {
            path,
            table,
            interpolation,
            ..
        } in tables
        {
            if let Some(axis) = table.axis().filter(|_| self.unit.is_none()) {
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
            let line = format!("{}: {}", path.display(), table.describe(*interpolation));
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
