use crate::{POINT, parse, scope};
use signfem_expression::{Complex64, MAX_DEPTH, MAX_LENGTH, Scope};

#[test]
fn values_follow_the_rules_of_mathematics() {
    let [x, y, z] = POINT;
    for (text, expected) in [
        ("-x^2", -x * x),
        ("2^3^2", 512.0),
        ("2**3**2", 512.0),
        ("2^-x*3", (-x).exp2() * 3.0),
        ("1 - 2 - 3 + 8/4/2", -3.0),
        ("−x² × 1e−1 – .5\u{a0}+ 5.", -x * x * 0.1 + 4.5),
        ("kappa^2 * r", 4.0 * x.hypot(y)),
        (
            "z^2.5 + z^-1.5 + z^-3 + z^0.3",
            z.powf(2.5) + z.powf(-1.5) + z.powf(-3.0) + z.powf(0.3),
        ),
        ("(x - 1)^3", (x - 1.0).powf(3.0)),
        ("atan2(-(x - x), -1)", std::f64::consts::PI),
        ("min(z, x, y) + max(x, y)", x + y),
        ("0 < x < 0.2", 0.0),
        ("1 > y >= x", 1.0),
        ("x > 1 and y > 0 or z > 1", 1.0),
        ("0.1 + 0.2 == x", 1.0),
        ("x != 0.3001", 1.0),
        ("(x > 9)*sqrt(x - 9) + 1", 1.0),
        ("abs(3 + 4i*x/x)", 5.0),
    ] {
        let value = parse(text).evaluate(POINT);
        assert!(
            (value - expected).abs() <= 1e-14 * expected.abs(),
            "{text} gave {value}"
        );
    }
}

#[test]
fn real_formulas_stay_real_and_keep_their_nans() {
    for text in [
        "sqrt(x - 9)",
        "ln(-x)",
        "(-x)^0.3",
        "max(sqrt(-x), 1)",
        "sqrt(-x) < 1",
        "i + sqrt(-4)",
    ] {
        assert!(parse(text).evaluate_complex(POINT).is_nan(), "{text}");
    }
    assert_eq!(
        parse("sqrt(-(4 + 0*i))").constant(),
        Some(Complex64::new(0.0, 2.0))
    );
    assert_eq!(parse("i^2").constant(), Some((-1.0).into()));
    assert!(parse("(kappa + 0*i)*(1 + x)").is_real());
    assert!(!parse("sqrt(0*i - x)").is_real());
    assert!(!parse("x + 1e-30*i").is_real());
}

#[test]
fn constants_are_known_as_such() {
    assert_eq!(parse("1/kappa + cos(0)").constant(), Some(0.5.into()));
    assert_eq!(parse("(kappa + 2)*x").constant(), Some(0.0.into()));
    assert_eq!(parse("kappa*x").constant(), None);
}

#[test]
fn errors_point_at_their_cause() {
    for (text, culprit, words) in [
        ("1 + kapa*x", "kapa", "did you mean `kappa`"),
        ("x*omega", "omega", "known here: x, y, z, pi, i, kappa, r"),
        ("sqr(x)", "sqr", "did you mean `sqrt`"),
        ("log(x)", "log", "did you mean `ln`"),
        ("−2x", "x", "products are written with `*`"),
        ("x(1 + y)", "x", "not a function"),
        ("sin x", "sin", "is a function"),
        ("1,5", ",", "with a point"),
        ("2*(x + 1", "(", "never closed"),
        ("x + 1)", ")", "closes nothing"),
        ("x *", "", "missing"),
        (" ", "", "empty"),
        ("atan2(x)", "atan2", "two arguments"),
        ("x = 0", "=", "`==`"),
        ("i < 1", "<", "real numbers"),
        ("1e999", "1", "too large"),
        ("1.2.3", "1", "not a number"),
    ] {
        let error = scope().parse(text).unwrap_err();
        assert!(error.to_string().contains(words), "{text}: {error}");
        assert_eq!(&text[error.span()], culprit, "{text}");
    }
}

#[test]
fn depth_and_length_are_limited_without_overflowing_the_stack() {
    for (open, close) in [
        ("(", ")"),
        ("-", ""),
        ("x^", ""),
        ("1 or 1 and 1 < 1 + 2*sin(", ")"),
    ] {
        let nested = |depth| format!("{}x{}", open.repeat(depth), close.repeat(depth));
        assert!(
            parse(&nested(MAX_DEPTH))
                .derivative(0)
                .evaluate(POINT)
                .is_finite()
        );
        let error = scope().parse(&nested(MAX_DEPTH + 1)).unwrap_err();
        assert!(error.to_string().contains("deeper"));
    }
    let sum = parse(&format!("x{}", "+x".repeat(MAX_LENGTH / 2 - 1)));
    assert_eq!(
        sum.derivative(0).constant(),
        Some((MAX_LENGTH as f64 / 2.0).into())
    );
    let error = scope().parse(&" ".repeat(MAX_LENGTH + 1)).unwrap_err();
    assert!(error.to_string().contains("longer"));
}

#[test]
fn names_must_be_free_and_spellable() {
    for name in ["x", "pi", "and", "2a", "a-b", ""] {
        assert!(Scope::new().define(name, 1.0).is_err(), "{name}");
    }
    let mut scope = Scope::new();
    scope.define("ε₁", 3.0).unwrap();
    assert_eq!(scope.parse("2*ε₁").unwrap().constant(), Some(6.0.into()));
}

#[test]
fn a_constant_factor_is_recognised_and_nothing_else() {
    let at = |text: &str, k: f64| {
        let mut scope = Scope::new();
        scope.define("k", k).unwrap();
        scope.parse(text).unwrap()
    };
    for text in [
        "k",
        "-k^2*(2 + x)/3",
        "(1 + y)/(k + i)*exp(x)",
        "k*0.3 + 0.7*k*x",
    ] {
        for k in [-3.7, 0.1, 11.0] {
            let (new, old) = (at(text, k), at(text, 1.0));
            let expected = new.evaluate_complex(POINT) / old.evaluate_complex(POINT);
            let ratio = new.ratio(&old).unwrap_or_else(|| panic!("{text} at {k}"));
            assert!((ratio / expected - 1.0).norm() < 1e-14, "{text} at {k}");
        }
    }
    for text in ["k + x", "sin(k*x)", "x^k", "1 + k*1e-9*x"] {
        assert_eq!(at(text, 2.0).ratio(&at(text, 3.0)), None, "{text}");
    }
}
