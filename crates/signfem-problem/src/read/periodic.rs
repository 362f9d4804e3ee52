//! `[periodic]`, and what cannot go with it.

use super::Result;
use super::field::without_sources;
use super::value::Table;
use crate::{Method, Origin, Problem};

pub(super) fn read(root: &Table) -> Result<Option<Origin>> {
    let Some(periodic) = root.get("periodic") else {
        return Ok(None);
    };
    periodic.table(&[])?;
    for (key, table) in [
        ("field", "[field]"),
        ("substrate", "[substrate]"),
        ("boundary", "[[boundary]]"),
    ] {
        if root.get(key).is_some() {
            return Err(periodic.error(format!(
                "[periodic] joins the cell's faces and applies a field along each axis, so it cannot be used with {table}"
            )));
        }
    }
    Ok(Some(periodic.origin.clone()))
}

pub(super) fn check(problem: &Problem) -> Result<()> {
    let Some(periodic) = &problem.periodic else {
        return Ok(());
    };
    if problem.is_revolved() {
        return Err(periodic.error("[periodic] cannot be used with solids of revolution: a lattice of them needs a 3D mesh file"));
    }
    if problem.solver.method == Method::Tikhonov {
        return Err(periodic.error("[periodic] cannot be used with the method `tikhonov`"));
    }
    (problem.regions.iter()).try_for_each(|region| without_sources(region, "[periodic]"))
}
