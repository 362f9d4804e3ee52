use crate::{POINT, parse};
use signfem_expression::Program;

#[test]
fn every_rule_matches_central_differences() {
    let functions = "sin cos tan asin acos atan sinh cosh tanh exp ln sqrt abs re im -";
    let mut texts: Vec<String> = (functions.split(' '))
        .flat_map(|name| ["x*y/z", "x*y + i*z/9"].map(|inner| format!("{name}({inner})")))
        .collect();
    let others = "x^y;r^0.46;r^-2.5;(x - z)^3;2^(x*y);(x + i)^(y*i);atan2(x*z, y - z);\
        min(x*z, y^2);max(x*z, y^2);abs(x - y);(x < y)*z^2;(-2)^3*x";
    texts.extend(others.split(';').map(String::from));
    for text in texts {
        let function = parse(&text);
        let [dx, dy, dz] = [0, 1, 2].map(|axis| function.derivative(axis));
        let gradient = Program::new([&dx, &dy, &dz]).evaluate_complex(POINT);
        for (axis, slope) in gradient.into_iter().enumerate() {
            let shifted = |step: f64| {
                let mut point = POINT;
                point[axis] += step;
                function.evaluate_complex(point)
            };
            let difference = (shifted(1e-6) - shifted(-1e-6)) / 2e-6;
            assert!((slope - difference).norm() < 1e-7, "{text} along {axis}");
        }
    }
}

#[test]
fn a_harmonic_function_has_no_laplacian() {
    let function = parse("r^0.46*sin(0.46*atan2(y, x))");
    let [xx, yy] = [0, 1].map(|axis| function.derivative(axis).derivative(axis));
    assert!(xx.evaluate(POINT).abs() > 0.01);
    assert!((&xx + &yy).evaluate(POINT).abs() < 1e-14);
    assert_eq!(function.derivative(2).constant(), Some(0.0.into()));
}

#[test]
fn powers_can_be_differentiated_at_zero() {
    for text in ["x^2", "x^1.5", "x^2.3"] {
        assert_eq!(parse(text).derivative(0).evaluate([0.0; 3]), 0.0, "{text}");
    }
}
