//! Tests of the public interface.

mod derivatives;
mod grammar;
mod properties;

use signfem_expression::{Expression, Scope};

const POINT: [f64; 3] = [0.3, 0.7, 1.9];

fn scope() -> Scope {
    let mut scope = Scope::new();
    scope.define("kappa", -2.0).unwrap();
    scope
        .define("r", scope.parse("sqrt(x^2 + y^2)").unwrap())
        .unwrap();
    scope
}

fn parse(text: &str) -> Expression {
    scope()
        .parse(text)
        .unwrap_or_else(|error| panic!("{text}: {error}"))
}
