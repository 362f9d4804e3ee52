//! An ε: an expression, a matrix, a table or a built-in material.

use super::continuation::in_wavelength;
use super::value::{Table, Value};
use crate::origin::Result;
use crate::scene::Feed;
use crate::scene::damping::{Drude, SurfaceDamping};
use crate::scene::dispersion::{Dispersion, Tabulated};
use crate::solver::unknown;
use crate::table::Interpolation;
use crate::{Located, Material, Permittivity};
use signfem_expression::Expression;

/// An ε in any of its forms.
pub(super) fn material(value: &Value) -> Result<Located<Dispersion>> {
    if !value.is_table() {
        let name = value.as_str().filter(|name| Material::named(name).is_ok());
        let formula = permittivity(value).map_err(|error| match name {
            Some(name) => value.error(format!(
                "`{}` takes a built-in material in a table of its own: {{ material = \"{name}\" }}",
                value.key
            )),
            None => error,
        })?;
        let dispersion = Dispersion::Formula(formula.value, in_wavelength(value));
        return Ok(value.origin.holds(dispersion));
    }
    let keys = value.table(&["table", "material", "interpolation", "surface_damping"])?;
    let interpolation = keys
        .optional("interpolation", interpolation)?
        .unwrap_or_default();
    let damping = |metal| keys.optional("surface_damping", |value| surface_damping(value, metal));
    let dispersion = match (keys.get("table"), keys.get("material")) {
        (Some(name), None) => {
            let path = name.origin.holds(name.path()?);
            let table = name.context.document.table(&path, &path.origin)?;
            Dispersion::Table(Tabulated {
                path,
                table,
                interpolation,
                damping: damping(None)?,
            })
        }
        (None, Some(name)) => {
            let material = Material::named(name.text()?).map_err(|message| name.error(message))?;
            let damping = damping(Drude::of(material.name))?;
            Dispersion::BuiltIn(name.origin.holds(material), interpolation, damping)
        }
        _ => return Err(value.must_be("given by one `table` or one `material`")),
    };
    Ok(value.origin.holds(dispersion))
}

/// The μ under this `key`, which is a formula.
pub(super) fn permeability<'a>(
    table: &Table<'a>,
    key: &'a str,
) -> Result<Option<Located<Dispersion>>> {
    table.optional(key, |value| {
        let value = value.feeding(Feed::Medium);
        let mu = Permittivity::Scalar(value.expression()?.value);
        Ok(value
            .origin
            .holds(Dispersion::Formula(mu, in_wavelength(&value))))
    })
}

fn interpolation(value: &Value) -> Result<Interpolation> {
    match value.text()?.trim() {
        "linear" => Ok(Interpolation::Linear),
        "spline" => Ok(Interpolation::Spline),
        "causal" => Ok(Interpolation::Causal),
        word => Err(value.error(unknown(
            "interpolation",
            word,
            &["linear", "spline", "causal"],
        ))),
    }
}

/// What is not written is that of the `metal`.
fn surface_damping(value: &Value, metal: Option<Drude>) -> Result<SurfaceDamping> {
    let keys = value.table(&["length", "plasma", "damping", "velocity"])?;
    let number = |key, of: fn(Drude) -> f64| match (keys.get(key), metal) {
        (Some(given), _) if key == "damping" && given.number()? == 0.0 => Ok(0.0),
        (Some(given), _) => given.positive(),
        (None, Some(metal)) => Ok(of(metal)),
        (None, None) => Err(value.error(format!(
            "`surface_damping` needs `{key}` here: only the built-in metals have defaults"
        ))),
    };
    let electrons = Drude {
        plasma: number("plasma", |metal| metal.plasma)?,
        damping: number("damping", |metal| metal.damping)?,
        velocity: number("velocity", |metal| metal.velocity)?,
    };
    // No metal comes near either bound, so these are slips of the unit.
    if let Some(velocity) = keys
        .get("velocity")
        .filter(|_| !(1e3..3e7).contains(&electrons.velocity))
    {
        return Err(velocity.must_be("in m/s, as gold's 1.4e6 is"));
    }
    for (key, energy) in [("plasma", electrons.plasma), ("damping", electrons.damping)] {
        if let Some(given) = keys.get(key).filter(|_| energy > 100.0) {
            return Err(given.must_be("an energy in eV"));
        }
    }
    let length = keys.required("length")?.positive()?;
    Ok(SurfaceDamping { electrons, length })
}

/// A scalar or a symmetric matrix.
pub(super) fn permittivity(value: &Value) -> Result<Located<Permittivity>> {
    if !value.is_list() {
        return Ok(value
            .origin
            .holds(Permittivity::Scalar(value.expression()?.value)));
    }
    let rows: Vec<_> = value.list()?.iter().map(Value::one_or_many).collect();
    if !(2..=3).contains(&rows.len()) || rows.iter().any(|row| row.len() != rows.len()) {
        return Err(value.must_be("a scalar, or a 2×2 or 3×3 matrix such as [[2, 0], [0, 1]]"));
    }
    let read_row = |row: &Vec<Value>| {
        row.iter()
            .map(|entry| Ok(entry.expression()?.value))
            .collect()
    };
    let matrix: Vec<Vec<Expression>> = rows.iter().map(read_row).collect::<Result<_>>()?;
    for (i, j) in (0..rows.len()).flat_map(|i| (0..i).map(move |j| (i, j))) {
        let (lower, upper) = (&matrix[i][j], &matrix[j][i]);
        if lower != upper
            && !lower
                .ratio(upper)
                .is_some_and(|ratio| (ratio - 1.0).norm() < 1e-12)
        {
            let (key, row, column) = (value.key, j + 1, i + 1);
            return Err(rows[i][j].error(format!(
                "`{key}` must be symmetric: write here what row {row}, column {column} has"
            )));
        }
    }
    Ok(value.origin.holds(Permittivity::Tensor(matrix)))
}
