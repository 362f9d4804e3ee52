//! `[parameters]` and `--set`.

use super::context::{Context, Parameters};
use super::value::{Table, Value, parse};
use crate::origin::Result;
use crate::scene::Feed;
use crate::solver::unknown;
use crate::{Located, MAX_PARAMETERS, Origin, Overrides, ProblemError};
use signfem_expression::{Expression, Scope};

/// The parameter at which tables are read.
pub(super) const WAVELENGTH: &str = "wavelength";

/// Its value, if that is a real number.
pub(super) fn wavelength(context: &Context) -> Option<f64> {
    context.note(WAVELENGTH, Feed::Wavelength);
    let value = context.parameters.scope.get(WAVELENGTH)?.constant()?;
    (value.im == 0.0).then_some(value.re)
}

/// The parameters' values. A file with tables or a unit need not declare its wavelength, so the error for
/// setting an undeclared one is handed back, to be raised if there is neither.
pub(super) fn read(
    root: &Table,
    overrides: &Overrides,
) -> Result<(Parameters, Option<ProblemError>)> {
    let entries = root.optional("parameters", |table| Ok(table.any_table()?.entries()))?;
    let entries = entries.unwrap_or_default();
    if let Some((origin, _)) = entries.get(MAX_PARAMETERS) {
        return Err(origin.error(format!(
            "more parameters than the limit of {MAX_PARAMETERS}"
        )));
    }
    let names: Vec<&str> = entries.iter().map(|(_, value)| value.key).collect();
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

    let mut parameters = Parameters::default();
    let mut definitions = Vec::new();
    definitions.extend(undeclared.iter().map(|_| (WAVELENGTH, &root.origin, None)));
    definitions.extend(
        entries
            .iter()
            .map(|(origin, value)| (value.key, origin, Some(value))),
    );
    for (name, origin, written) in definitions {
        let scope = &mut parameters.scope;
        let (value, formula) = match (
            overrides.parameters.iter().rfind(|pair| pair.0 == name),
            written,
        ) {
            (Some((_, text)), _) => {
                let origin = Origin::named(format!("{name}={text}"));
                (parse(name, text, scope, &origin)?, Some(text.as_str()))
            }
            (None, Some(written)) => (definition(written, scope, &names)?, written.as_str()),
            (None, None) => continue,
        };
        (scope.define(name, value.value)).map_err(|error| origin.error(error.to_string()))?;
        (parameters.formulas).extend(formula.map(|formula| (name.into(), formula.into())));
    }
    Ok((parameters, undeclared))
}

/// A parameter's expression. Of the file's `names`, `scope` has those above it.
fn definition(value: &Value, scope: &Scope, names: &[&str]) -> Result<Located<Expression>> {
    value.expression_in(scope).map_err(|error| {
        let text = value.as_str().unwrap_or_default();
        match scope
            .parse(text)
            .err()
            .and_then(|error| text.get(error.span()))
        {
            Some(name) if names.contains(&name) && scope.get(name).is_none() => value.error(
                format!("`{name}` is not defined yet: a parameter can use only those above it"),
            ),
            _ => error,
        }
    })
}
