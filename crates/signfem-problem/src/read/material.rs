//! An ε: an expression, a matrix, a table or a built-in material.

use super::value::Value;
use crate::origin::Result;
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
        return Ok(value.origin.holds(Dispersion::Formula(formula.value)));
    }
    let keys = value.table(&["table", "material", "interpolation"])?;
    let interpolation = keys
        .optional("interpolation", interpolation)?
        .unwrap_or_default();
    let dispersion = match (keys.get("table"), keys.get("material")) {
        (Some(name), None) => {
            let path = name.origin.holds(name.path()?);
            let table = name.context.document.table(&path, &path.origin)?;
            Dispersion::Table(Tabulated {
                path,
                table,
                interpolation,
            })
        }
        (None, Some(name)) => {
            let material = Material::named(name.text()?).map_err(|message| name.error(message))?;
            Dispersion::BuiltIn(name.origin.holds(material), interpolation)
        }
        _ => return Err(value.must_be("given by one `table` or one `material`")),
    };
    Ok(value.origin.holds(dispersion))
}

fn interpolation(value: &Value) -> Result<Interpolation> {
    match value.text()?.trim() {
        "linear" => Ok(Interpolation::Linear),
        "spline" => Ok(Interpolation::Spline),
        "causal" => Err(value.error(
            "this version of signfem has no `causal` interpolation: use \"spline\" or \"linear\"",
        )),
        word => Err(value.error(unknown("interpolation", word, &["linear", "spline"]))),
    }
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
