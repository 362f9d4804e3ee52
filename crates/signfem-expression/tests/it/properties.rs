use crate::{POINT, parse, scope};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// A formula with its value at `POINT`, computed natively.
fn formula() -> impl Strategy<Value = (String, f64)> {
    let leaf = prop_oneof![
        (0..3usize).prop_map(|axis| (["x", "y", "z"][axis].to_string(), POINT[axis])),
        (0..4u8).prop_map(|n| (n.to_string(), f64::from(n))),
    ];
    leaf.prop_recursive(5, 40, 2, |inner| {
        (0..7, inner.clone(), inner).prop_map(|(kind, (a, u), (b, v))| match kind {
            0 => (format!("({a} + {b})"), u + v),
            1 => (format!("({a} - {b})"), u - v),
            2 => (format!("({a}*{b})"), u * v),
            3 => (format!("({a}/(1 + {b}^2))"), u / (1.0 + v * v)),
            4 => (format!("(-{a})"), -u),
            5 => (format!("max({a}, {b})"), u.max(v)),
            _ => (format!("sin({a})"), u.sin()),
        })
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn simplifying_and_compiling_keep_the_value((text, expected) in formula()) {
        prop_assert_eq!(parse(&text).evaluate(POINT), expected);
        prop_assert_eq!(parse(&format!("{text} + i")).evaluate_complex(POINT).re, expected);
    }

    #[test]
    fn damaged_text_is_read_or_refused_with_a_span_inside_it(
        (text, _) in formula(),
        place in any::<prop::sample::Index>(),
        noise in "[-−²π()*^,.<=ei0-9 ]{0,4}",
        truncate in any::<bool>(),
    ) {
        let (head, tail) = text.split_at(place.index(text.len()));
        let damaged = format!("{head}{noise}{}", if truncate { "" } else { tail });
        if let Err(error) = scope().parse(&damaged) {
            prop_assert!(damaged.get(error.span()).is_some());
        }
    }
}
