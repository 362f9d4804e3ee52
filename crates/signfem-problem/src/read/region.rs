//! `[[region]]`.

use super::Result;
use super::geometry::z_range;
use super::material::material;
use super::shape::shapes;
use super::value::{Table, Value};
use crate::Region;
use std::collections::HashSet;
use std::path::PathBuf;

const KEYS: [&str; 9] = [
    "name", "shape", "size", "z", "epsilon", "mu", "reaction", "source", "exact",
];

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
        reaction: table.optional("reaction", Value::expression)?,
        mu: table.optional("mu", Value::expression)?,
        source,
        exact,
    })
}
