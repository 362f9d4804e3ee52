//! `[[region]]`.

use super::Result;
use super::geometry::{shapes, z_range};
use super::parameters::WAVELENGTH;
use super::value::{Table, Value};
use crate::{Located, Permittivity, Region};
use signfem_expression::Expression;
use std::collections::HashSet;
use std::path::PathBuf;

const KEYS: [&str; 7] = ["name", "shape", "size", "z", "epsilon", "source", "exact"];

/// Reads the regions, and adds the paths of their tables to `tables`.
pub(super) fn read_all(root: &Table, tables: &mut Vec<PathBuf>) -> Result<Vec<Region>> {
    let sections = root.sections("region", &KEYS)?;
    let regions = sections
        .iter()
        .map(|table| read(table, tables))
        .collect::<Result<Vec<_>>>()?;
    if regions.is_empty() {
        return Err(root
            .origin
            .error("there is no [[region]]; `signfem example circle` shows a problem file"));
    }
    let some_exact = regions.iter().any(|region| region.exact.is_some());
    let mut names = HashSet::new();
    for Region { name, exact, .. } in &regions {
        let shown = &name.value;
        if !names.insert(shown.to_string()) {
            return Err(name.origin.error(format!(
                "there is already a region `{shown}`; for one region in several parts, give `shape` a list"
            )));
        }
        if some_exact && exact.is_none() {
            return Err(name.origin.error(format!(
                "region `{shown}` has no `exact`; the error norms need it in all regions or in none"
            )));
        }
    }
    Ok(regions)
}

fn read(table: &Table, tables: &mut Vec<PathBuf>) -> Result<Region> {
    let name = table.required("name")?.name()?;
    let epsilon = material(&table.required("epsilon")?, tables)?;
    let exact = table.optional("exact", Value::expression)?;
    let source = match table.get("source") {
        None => table.origin.holds(Some(0.0.into())),
        Some(source) if !source.is_word("manufactured") => {
            source.origin.holds(Some(source.expression()?.value))
        }
        Some(source) if exact.is_some() => source.origin.holds(None),
        Some(source) => {
            return Err(source.error("a manufactured source needs `exact` in this region"));
        }
    };
    Ok(Region {
        name,
        shapes: table.optional("shape", shapes)?.unwrap_or_default(),
        size: table.optional("size", Value::positive)?,
        z: table.optional("z", z_range)?,
        epsilon,
        source,
        exact,
    })
}

/// An ε in any of its forms.
pub(super) fn material(value: &Value, tables: &mut Vec<PathBuf>) -> Result<Located<Permittivity>> {
    if !value.raw.is_table() {
        return permittivity(value);
    }
    let name = value.table(&["table"])?.required("table")?;
    Ok(value.origin.holds(tabulated(&name, tables)?))
}

/// A scalar or a symmetric matrix.
pub(super) fn permittivity(value: &Value) -> Result<Located<Permittivity>> {
    if !value.raw.is_array() {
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

fn tabulated(name: &Value, tables: &mut Vec<PathBuf>) -> Result<Permittivity> {
    let path = name.path()?;
    let table = name.context.file.table(&path, &name.origin)?;
    let wavelength = name
        .context
        .scope
        .get(WAVELENGTH)
        .and_then(Expression::constant);
    let Some(wavelength) = wavelength
        .filter(|value| value.im == 0.0)
        .map(|value| value.re)
    else {
        return Err(
            name.error("a table is read at `wavelength`: give it a real number under [parameters]")
        );
    };
    let [low, high] = table.range();
    let epsilon = table.permittivity(wavelength).ok_or_else(|| {
        name.error(format!(
            "the wavelength {wavelength} is outside the table {}, which runs from {low} to {high}; \
             `wavelength` is in the table's unit",
            path.display()
        ))
    })?;
    tables.push(path);
    Ok(Permittivity::Scalar(epsilon.into()))
}
