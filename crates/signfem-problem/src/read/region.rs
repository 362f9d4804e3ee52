//! `[[region]]`.

use super::material::{material, permeability};
use super::meshing::z_range;
use super::shape::{forms, rotate};
use super::value::{Table, Value};
use crate::origin::Result;
use crate::scene::Feed;
use crate::scene::parts::Body;
use std::collections::HashSet;

const KEYS: [&str; 10] = [
    "name", "shape", "rotation", "size", "z", "epsilon", "mu", "reaction", "source", "exact",
];

pub(super) fn read_all(root: &Table) -> Result<Vec<Body>> {
    let sections = root.sections("region", &KEYS)?;
    let regions = sections.iter().map(read).collect::<Result<Vec<_>>>()?;
    // An emitter needs none.
    let wave = root.get("wave").and_then(|wave| wave.any_table().ok());
    if regions.is_empty() && wave.is_none_or(|wave| wave.get("dipole").is_none()) {
        return Err(root
            .origin
            .error("there is no [[region]]; `signfem example circle` shows a problem file"));
    }
    let some_exact = regions.iter().any(|region| region.exact.is_some());
    let mut names = HashSet::new();
    for Body { name, exact, .. } in &regions {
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

fn read(table: &Table) -> Result<Body> {
    let name = table.required("name")?.name()?;
    // A manufactured source is made of ε, the reaction and the exact solution.
    let is_manufactured =
        (table.get("source")).is_some_and(|source| source.is_word("manufactured"));
    let or_source = |feed| if is_manufactured { Feed::Data } else { feed };
    let expression = |key, feed| table.optional(key, |value| value.feeding(feed).expression());
    let epsilon = material(&table.required("epsilon")?.feeding(or_source(Feed::Medium)))?;
    let exact = expression("exact", or_source(Feed::Exact))?;
    let source = match table.get("source") {
        None => table.origin.holds(Some(0.0.into())),
        Some(source) if !is_manufactured => source
            .origin
            .holds(Some(source.feeding(Feed::Data).expression()?.value)),
        Some(source) if exact.is_some() => source.origin.holds(None),
        Some(source) => {
            return Err(source.error("a manufactured source needs `exact` in this region"));
        }
    };
    let mut forms = table.optional("shape", forms)?.unwrap_or_default();
    table.optional("rotation", |rotation| rotate(&mut forms, rotation))?;
    Ok(Body {
        name,
        forms,
        size: table.optional("size", Value::positive)?,
        z: table.optional("z", z_range)?,
        epsilon,
        reaction: expression("reaction", or_source(Feed::Medium))?,
        mu: permeability(table, "mu")?,
        source,
        exact,
    })
}
