//! A formula as a function of the wavelength.

use super::parameters::WAVELENGTH;
use super::value::{Value, parse};
use crate::origin::Result;
use signfem_expression::{Expression, names_in};
use std::collections::BTreeSet;

/// The formula with x in the wavelength's place; `None` if it does not depend on that.
pub(super) fn in_wavelength(value: &Value) -> Result<Option<Expression>> {
    if value.is_list() {
        for entry in value.list()? {
            if in_wavelength(&entry)?.is_some() {
                return Err(entry.error("a matrix cannot be continued to a complex wavelength"));
            }
        }
    }
    let (parameters, text) = (
        &value.context.parameters,
        value.as_str().unwrap_or_default(),
    );
    // The names behind these, but for those behind the wavelength.
    let behind = |mut pending: Vec<_>| {
        let mut names = BTreeSet::new();
        while let Some(name) = pending.pop() {
            if names.insert(name) && name != WAVELENGTH {
                pending.extend(parameters.uses(name));
            }
        }
        names
    };
    let used = behind(names_in(text));
    let sources = behind(parameters.uses(WAVELENGTH));
    if let Some(name) =
        (used.intersection(&sources)).find(|name| parameters.scope.get(name).is_some())
    {
        return Err(value.error(format!(
            "this formula uses `{name}`, from which `wavelength` is computed, so it cannot be continued to a \
             complex wavelength: compute `{name}` from `wavelength` instead"
        )));
    }
    if !used.contains(WAVELENGTH) {
        return Ok(None);
    }
    if value.expression()?.constant().is_none() {
        return Err(
            value.error("a formula in x, y or z cannot be continued to a complex wavelength")
        );
    }
    let mut scope = parameters.scope.clone();
    let formulas = (parameters.formulas.iter())
        .filter(|(name, _)| name != WAVELENGTH && used.contains(name.as_str()))
        .map(|(name, formula)| (name.as_str(), formula.as_str()));
    for (name, formula) in [(WAVELENGTH, "x")].into_iter().chain(formulas) {
        let formula = parse(name, formula, &scope, &value.origin)?.value;
        (scope.define(name, formula)).map_err(|error| value.error(error.to_string()))?;
    }
    let formula = parse(value.key, text, &scope, &value.origin)?.value;
    match formula.not_analytic() {
        Some(name) => Err(value.error(format!(
            "this formula is not analytic in `wavelength`, since it uses {name}, so it cannot be continued to a \
             complex wavelength"
        ))),
        None => Ok(Some(formula)),
    }
}
