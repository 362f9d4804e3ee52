//! Adaptive quadrature, by Gauss's rule of 7 points inside Kronrod's of 15.

use num_complex::Complex64;

/// From the end of [−1, 1] to its middle: the place, Kronrod's weight and Gauss's.
const HALF_RULE: [[f64; 3]; 8] = [
    [0.991_455_371_120_812_6, 0.022_935_322_010_529_22, 0.0],
    [
        0.949_107_912_342_758_5,
        0.063_092_092_629_978_55,
        0.129_484_966_168_869_7,
    ],
    [0.864_864_423_359_769_1, 0.104_790_010_322_250_2, 0.0],
    [
        0.741_531_185_599_394_4,
        0.140_653_259_715_525_9,
        0.279_705_391_489_276_7,
    ],
    [0.586_087_235_467_691_1, 0.169_004_726_639_267_9, 0.0],
    [
        0.405_845_151_377_397_2,
        0.190_350_578_064_785_4,
        0.381_830_050_505_118_9,
    ],
    [0.207_784_955_007_898_5, 0.204_432_940_075_298_9, 0.0],
    [0.0, 0.209_482_141_084_727_8, 0.417_959_183_673_469_4],
];
/// A pole near the axis takes some sixty panels. This ends the work where rounding hides the tolerance.
const MOST_PANELS: usize = 4000;

/// A point of a [`Rule`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Node<T> {
    /// Where it is.
    pub at: f64,
    /// Its weight.
    pub weight: f64,
    /// What was sampled there.
    pub sample: T,
}

/// A quadrature rule that was fitted to an integrand, with the samples that it took.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Rule<T> {
    /// In no order.
    pub nodes: Vec<Node<T>>,
    /// An estimate of the absolute error for that integrand.
    pub error: f64,
}

/// An end of an interval, and whether the integrand goes as a root there.
pub type Break = (f64, bool);

struct Panel<T> {
    ends: [Break; 2],
    /// Its part of the interval, within [0, 1].
    range: [f64; 2],
    nodes: Vec<Node<T>>,
    value: Complex64,
    error: f64,
}

impl<T> Panel<T> {
    fn new(
        ends: [Break; 2],
        range: [f64; 2],
        sample: &mut impl FnMut(f64) -> (Complex64, T),
    ) -> Self {
        let (middle, half) = (range[0].midpoint(range[1]), (range[1] - range[0]) / 2.0);
        let length = ends[1].0 - ends[0].0;
        let (mut nodes, mut value, mut rough) =
            (Vec::with_capacity(15), Complex64::ZERO, Complex64::ZERO);
        for index in 0..15_usize {
            let [place, kronrod, gauss] = HALF_RULE[index.min(14 - index)];
            let t = middle + half * if index < 7 { -place } else { place };
            // A map that is quadratic at a root makes it smooth.
            let (share, slope) = match (ends[0].1, ends[1].1) {
                (false, false) => (t, 1.0),
                (true, false) => (t * t, 2.0 * t),
                (false, true) => (t * (2.0 - t), 2.0 - 2.0 * t),
                (true, true) => (t * t * (3.0 - 2.0 * t), 6.0 * t * (1.0 - t)),
            };
            let (at, scale) = (ends[0].0 + length * share, length * half * slope);
            let (integrand, sample) = sample(at);
            value += integrand * scale * kronrod;
            rough += integrand * scale * gauss;
            nodes.push(Node {
                at,
                weight: scale * kronrod,
                sample,
            });
        }
        Self {
            ends,
            range,
            nodes,
            value,
            error: (value - rough).norm(),
        }
    }
}

/// Divides the intervals between rising `breaks` until the error is at most `allowed(integral)`.
pub fn adapt<T>(
    breaks: &[Break],
    allowed: impl Fn(Complex64) -> f64,
    mut sample: impl FnMut(f64) -> (Complex64, T),
) -> Rule<T> {
    let mut panels: Vec<Panel<T>> = (breaks.windows(2))
        .map(|ends| Panel::new([ends[0], ends[1]], [0.0, 1.0], &mut sample))
        .collect();
    loop {
        let error: f64 = panels.iter().map(|panel| panel.error).sum();
        let is_rough = error > allowed(panels.iter().map(|panel| panel.value).sum());
        let worst = (0..panels.len()).max_by(|&a, &b| panels[a].error.total_cmp(&panels[b].error));
        let Some(worst) = worst.filter(|_| is_rough && panels.len() < MOST_PANELS) else {
            let nodes = panels.into_iter().flat_map(|panel| panel.nodes).collect();
            return Rule { nodes, error };
        };
        let Panel {
            ends,
            range: [from, to],
            ..
        } = panels.swap_remove(worst);
        let middle = from.midpoint(to);
        panels.extend(
            [[from, middle], [middle, to]].map(|range| Panel::new(ends, range, &mut sample)),
        );
    }
}

/// Sorts breaks, and makes one of those that differ only by rounding.
pub fn sorted(mut breaks: Vec<Break>) -> Vec<Break> {
    breaks.sort_by(|a, b| a.0.total_cmp(&b.0));
    breaks.dedup_by(|next, kept| {
        let is_same = next.0 - kept.0 <= 1e-12 * next.0;
        kept.1 |= is_same && next.1;
        is_same
    });
    breaks
}
