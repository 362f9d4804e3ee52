//! Formulas: one that is read can be evaluated and differentiated, and an error points into the text.
#![no_main]

use std::hint::black_box;

use signfem_expression::Scope;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut scope = Scope::new();
    scope.define("width", 2.0).unwrap();
    match scope.parse(text) {
        Ok(formula) => {
            for formula in [formula.derivative(0).derivative(1), formula] {
                black_box(formula.evaluate([0.3, -0.7, 0.0]));
                black_box(formula.evaluate_complex([0.3, -0.7, 0.0]));
            }
        }
        Err(error) => assert!(text.get(error.span()).is_some(), "{error}"),
    }
});
