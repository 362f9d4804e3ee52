//! A formula's range over a box, by interval arithmetic.

use crate::Expression;
use crate::graph::Node;
use crate::operation::Operation::{self, *};
use std::f64::consts::{FRAC_PI_2, PI, TAU};

type Range = [f64; 2];

const ANY: Range = [f64::NEG_INFINITY, f64::INFINITY];

impl Expression {
    /// Bounds on its values between the corners `low` and `high`, up to rounding; they may be far too wide. A
    /// complex number counts as its modulus, so for such a formula they only show where it may vary.
    #[doc(hidden)]
    pub fn range(&self, low: [f64; 3], high: [f64; 3]) -> Range {
        let mut ranges: Vec<Range> = Vec::with_capacity(self.nodes().len());
        for &node in self.nodes() {
            let range = match node {
                Node::Real(bits) => [f64::from_bits(bits); 2],
                Node::Complex(re, im) => [f64::from_bits(re).hypot(f64::from_bits(im)); 2],
                Node::Coordinate(axis) => [low[axis], high[axis]],
                Node::Apply(Multiply, a, b) if a == b => apply(WholePower(2), ranges[a], ranges[a]),
                Node::Apply(operation, a, b) => apply(operation, ranges[a], ranges[b]),
            };
            ranges.push(if range[0] <= range[1] { range } else { ANY });
        }
        ranges[ranges.len() - 1]
    }
}

fn apply(operation: Operation, a: Range, b: Range) -> Range {
    let holds = |[low, high]: Range, value: f64| low <= value && value <= high;
    // Right for whatever is monotone in each operand between these values. NaN is outside its domain.
    let at = |firsts: &[f64]| {
        let values = firsts
            .iter()
            .flat_map(|&first| b.map(|second| operation.real(first, second)));
        values.fold([ANY[1], ANY[0]], |[low, high], value| {
            [low.min(value), high.max(value)]
        })
    };
    let next = |phase: f64, period: f64| phase + ((a[0] - phase) / period).ceil() * period;
    match operation {
        Divide if holds(b, 0.0) => ANY,
        WholePower(..0) if holds(a, 0.0) => ANY,
        Tan if holds(a, next(FRAC_PI_2, PI)) => ANY,
        Atan2 if holds(a, 0.0) && b[0] <= 0.0 => [-PI, PI],
        Equal | NotEqual if a[0] <= b[1] && b[0] <= a[1] => [0.0, 1.0],
        Sin | Cos => {
            let (top, [low, high]) = (if operation == Sin { FRAC_PI_2 } else { 0.0 }, at(&a));
            [
                if holds(a, next(top + PI, TAU)) {
                    -1.0
                } else {
                    low
                },
                if holds(a, next(top, TAU)) { 1.0 } else { high },
            ]
        }
        // The others turn or end at 0 or at ±1, if anywhere.
        _ => at(&[
            a[0],
            a[1],
            0.0_f64.clamp(a[0], a[1]),
            1.0_f64.clamp(a[0], a[1]),
            (-1.0_f64).clamp(a[0], a[1]),
        ]),
    }
}

#[cfg(test)]
mod tests {
    use crate::Scope;

    #[test]
    fn a_range_holds_every_value_and_shrinks_with_its_box() {
        for formula in [
            "exp(-((x - 0.31)^2 + y*y)/0.01)",
            "sin(7*x)*cos(5*y) - x/y",
            "(x < 0.3)*sqrt(abs(y)) + atan2(y, x)",
            "max(x, y)^3 + ln(1 + x^2)*tan(y)",
        ] {
            let formula = Scope::new().parse(formula).unwrap();
            for index in 0..200 {
                let (x, y, size) = (
                    f64::from(index).sin(),
                    f64::from(3 * index).cos(),
                    0.5_f64.powi(index % 7),
                );
                let [low, high] = formula.range([x, y, 0.0], [x + size, y + size, 0.0]);
                for step in 0..=100 {
                    let value = formula.evaluate([
                        x + size * f64::from(step % 11) / 10.0,
                        y + size * f64::from(step) / 100.0,
                        0.0,
                    ]);
                    assert!(
                        low - 1e-12 <= value && value <= high + 1e-12,
                        "{value} outside {low} to {high}"
                    );
                }
            }
            let [low, high] = formula.range([0.4, 0.5, 0.0], [0.4 + 1e-6, 0.5 + 1e-6, 0.0]);
            assert!(high - low < 1e-4);
        }
    }
}
