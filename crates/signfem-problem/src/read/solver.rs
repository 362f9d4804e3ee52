//! `[solver]` and the options that override it.

use super::material::permittivity;
use super::value::{Table, Value, parse, positive};
use crate::origin::Result;
use crate::scene::Feed;
use crate::{Backend, Located, Method, Origin, Overrides, SolverSettings};
use signfem_expression::{Expression, Scope};
use std::str::FromStr;

const KEYS: [&str; 10] = [
    "order",
    "method",
    "lambda",
    "solver",
    "backend",
    "control_side",
    "extension",
    "tolerance",
    "max_unknowns",
    "memory_limit",
];

/// What holds where neither the file nor an option speaks.
pub(super) struct Defaults {
    order: usize,
    tolerance: Option<f64>,
    max_unknowns: usize,
}

pub(super) const GIVEN_MESH: Defaults = Defaults {
    order: 1,
    tolerance: None,
    max_unknowns: 1_000_000,
};
pub(super) const AUTOMATIC_PLANE: Defaults = Defaults {
    order: 4,
    tolerance: Some(1e-3),
    ..GIVEN_MESH
};
/// Extruded shapes have sharp edges, which a high degree does not help, and 3D factors are large.
pub(super) const AUTOMATIC_SOLID: Defaults = Defaults {
    order: 2,
    max_unknowns: 150_000,
    ..AUTOMATIC_PLANE
};

pub(super) fn read(
    root: &Table,
    overrides: &Overrides,
    defaults: &Defaults,
) -> Result<SolverSettings> {
    let table = root.section("solver", &KEYS)?.feeding(Feed::Data);
    let positive_setting = |key, given| {
        let value = setting(&table, key, given, Value::number)?;
        value
            .map(|value| positive(key, value.value, &value.origin))
            .transpose()
    };
    let extension = table.optional("extension", |value| {
        let extension = permittivity(value)?;
        let is_real = extension.entries().into_iter().all(Expression::is_real);
        if is_real {
            Ok(extension)
        } else {
            Err(value.must_be("real"))
        }
    })?;
    let (method, lambda) = method(&table, overrides)?;
    let control_side = setting(&table, "control_side", overrides.control_side, choice)?;
    let max_unknowns = setting(&table, "max_unknowns", overrides.max_unknowns, Value::count)?;
    let tolerance = positive_setting("tolerance", overrides.tolerance)?;
    let order = setting(&table, "order", overrides.order, Value::count)?;
    Ok(SolverSettings {
        method,
        lambda,
        solver: setting(&table, "solver", overrides.solver, choice)?
            .map(|s| *s)
            .unwrap_or_default(),
        backend: setting(&table, "backend", overrides.backend, choice)?
            .unwrap_or(table.origin.holds(Backend::default())),
        control_side: control_side.map(|side| *side).unwrap_or_default(),
        extension,
        tolerance: tolerance.or(defaults.tolerance),
        is_automatic: defaults.tolerance.is_some(),
        defaults: (
            order.is_none().then_some(defaults.order),
            defaults.tolerance.filter(|_| tolerance.is_none()),
        ),
        order: order.unwrap_or(table.origin.holds(defaults.order)),
        max_unknowns: max_unknowns.map_or(defaults.max_unknowns, |count| *count),
        memory_limit: positive_setting("memory_limit", overrides.memory_limit)?,
    })
}

/// The option's value, or else the file's, which is checked in either case.
fn setting<'a, T>(
    table: &Table<'a>,
    key: &'a str,
    given: Option<T>,
    read: impl Fn(&Value<'a>) -> Result<T>,
) -> Result<Option<Located<T>>> {
    let written = table.optional(key, |value| {
        Ok(value
            .origin
            .holds(read(&value.overridden(given.is_some()))?))
    })?;
    let option = Origin::named(format!("--{}", key.replace('_', "-")));
    Ok(given.map(|value| option.holds(value)).or(written))
}

fn choice<T: FromStr<Err = String>>(value: &Value) -> Result<T> {
    value
        .text()?
        .parse()
        .map_err(|message| value.error(format!("in `{}`: {message}", value.key)))
}

/// λ selects Tikhonov's method, and the command line prevails over the file.
fn method(table: &Table, overrides: &Overrides) -> Result<(Method, Option<Located<Expression>>)> {
    let scope = &table.context.parameters.scope;
    let written = table.optional("lambda", |value| {
        lambda(scope, |scope| value.expression_in(scope))
    })?;
    let given = (overrides.lambda.as_ref())
        .map(|text| {
            table.context.note(text, Feed::Data);
            lambda(scope, |scope| {
                parse("lambda", text, scope, &Origin::named("--lambda"))
            })
        })
        .transpose()?;
    let mut method = setting(table, "method", overrides.method, choice)?;
    let lambda = match (given, overrides.method) {
        (Some(given), None) => {
            method = None;
            Some(given)
        }
        (given, None | Some(Method::Tikhonov)) => given.or(written),
        (given, Some(_)) => given,
    };
    match (method, lambda) {
        (Some(method), None) if *method == Method::Tikhonov => Err(method
            .origin
            .error("the method `tikhonov` needs `lambda`, as in --lambda \"0.002*h^2\"")),
        (Some(method), Some(lambda)) if *method != Method::Tikhonov => {
            Err(lambda.origin.error(format!(
                "`lambda` belongs to the method `tikhonov`; `{}` takes none",
                method.value
            )))
        }
        (_, Some(lambda)) => Ok((Method::Tikhonov, Some(lambda))),
        (method, None) => Ok((method.map(|method| *method).unwrap_or_default(), None)),
    }
}

/// λ as a function of (x, y) = (h, n). Reading it first with numbers for h and n shows whether it
/// uses the coordinates themselves.
fn lambda(
    scope: &Scope,
    read: impl Fn(&Scope) -> Result<Located<Expression>>,
) -> Result<Located<Expression>> {
    let with = |h: &str, n: &str| {
        let mut scope = scope.clone();
        for (name, text) in [("h", h), ("n", n)] {
            let value = scope.parse(text).expect("a number or a coordinate");
            scope.define(name, value).expect("a free name");
        }
        read(&scope)
    };
    let sample = with("0.0123", "4567")?;
    if sample.constant().is_none() || !sample.is_real() {
        return Err(sample
            .origin
            .error("`lambda` must be a real number, or an expression in h and n"));
    }
    with("x", "y")
}
