//! `[parameters]` and `--set`.

use super::Result;
use super::value::{Table, parse};
use crate::solver::unknown;
use crate::{MAX_PARAMETERS, Origin, Overrides, ProblemError};
use signfem_expression::Scope;

/// The parameter at which tables are read.
pub(super) const WAVELENGTH: &str = "wavelength";

/// The parameters' values. A file with tables need not declare its wavelength, so the error for
/// setting an undeclared one is handed back, to be raised if there is no table.
pub(super) fn read(root: &Table, overrides: &Overrides) -> Result<(Scope, Option<ProblemError>)> {
    let entries = root.optional("parameters", |table| Ok(table.any_table()?.entries()))?;
    let entries = entries.unwrap_or_default();
    if let Some((origin, _)) = entries.get(MAX_PARAMETERS) {
        return Err(origin.error(format!(
            "more parameters than the limit of {MAX_PARAMETERS}"
        )));
    }
    let names: Vec<&str> = entries.iter().map(|(_, value)| value.key).collect();
    let overridden = |name: &str, scope: &Scope| {
        let (_, text) = overrides.parameters.iter().rfind(|(own, _)| own == name)?;
        Some(parse(
            name,
            text,
            scope,
            &Origin::named(format!("{name}={text}")),
        ))
    };
    let mut undeclared = None;
    for (name, _) in overrides
        .parameters
        .iter()
        .filter(|(name, _)| !names.contains(&&**name))
    {
        let error = root.origin.error(unknown("parameter", name, &names));
        if name != WAVELENGTH {
            return Err(error);
        }
        undeclared = Some(error);
    }

    let mut scope = Scope::new();
    let mut definitions = Vec::new();
    definitions.extend(undeclared.iter().map(|_| (WAVELENGTH, &root.origin, None)));
    definitions.extend(
        entries
            .iter()
            .map(|(origin, value)| (value.key, origin, Some(value))),
    );
    for (name, origin, written) in definitions {
        let value = overridden(name, &scope).or_else(|| Some(written?.expression_in(&scope)));
        if let Some(value) = value.transpose()? {
            scope
                .define(name, value.value)
                .map_err(|error| origin.error(error.to_string()))?;
        }
    }
    Ok((scope, undeclared))
}
