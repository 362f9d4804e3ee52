//! What the difference of two levels does not show.

use num_complex::Complex64;
use signfem_layers::{Medium, Stack};

use crate::geometry::Corner;
use crate::warning::Warning;

/// Beside a corner whose field goes as r^(λ − 1), the error falls as the degree to the power −4 Re λ. Under the first
/// exponent, the higher level's error may exceed the difference. Under the second, it may exceed twice that.
const EXPONENTS: [f64; 2] = [0.63, 0.3];

/// What the differences are to be multiplied by, and the warnings. The absorber stretches r with this `slope`.
pub fn doubts(
    corners: &[Corner],
    media: &[Medium],
    stack: &Stack,
    wavenumber: f64,
    slope: f64,
) -> (f64, Vec<Warning>) {
    let singular: Vec<&Corner> = corners
        .iter()
        .filter(|corner| has_exponent_under(corner, media, EXPONENTS[0]))
        .collect();
    let critical = singular
        .iter()
        .find(|corner| has_exponent_under(corner, media, EXPONENTS[1]));
    let critical = critical.map(|corner| Warning::Corner {
        place: [corner.place[0], corner.place[1]],
    });
    let is_negative = |medium: &Medium| medium.epsilon.re < 0.0 || medium.mu.re < 0.0;
    let backward = (1..stack.interfaces().len())
        .find(|&slab| stack.media()[slab - 1..=slab + 1].iter().any(is_negative))
        .filter(|_| stack.backward_waves(wavenumber, slope) > 0);
    let warnings = critical
        .into_iter()
        .chain(backward.map(|slab| Warning::BackwardWave { slab }))
        .collect();
    (if singular.is_empty() { 1.0 } else { 2.0 }, warnings)
}

/// Whether a potential r^λ f(θ) fits the corner's wedges with |Re λ| under a `bound`, besides the constant.
///
/// Such a λ gives the wedges' transfer matrix the trace 2. The argument principle counts them.
fn has_exponent_under(corner: &Corner, media: &[Medium], bound: f64) -> bool {
    /// Higher up, an exponent belongs to a sliver of a wedge, or to a contrast within rounding of −1.
    const HEIGHT: f64 = 6.0;
    const STEPS: [u32; 3] = [8, 160, 8];
    let signs = || {
        corner
            .wedges
            .iter()
            .map(|wedge| media[wedge.1].epsilon.re > 0.0)
    };
    if signs().all(|sign| sign) || signs().all(|sign| !sign) {
        return false;
    }
    let mismatch = |exponent: Complex64| {
        let across = |[u, flux]: [Complex64; 2], &(angle, material): &(f64, usize)| {
            let (turn, epsilon) = (
                (Complex64::I * exponent * angle).exp(),
                media[material].epsilon,
            );
            let (cos, sin) = (
                (turn + turn.inv()) / 2.0,
                (turn - turn.inv()) / (2.0 * Complex64::I),
            );
            [
                cos * u + sin * flux / epsilon,
                cos * flux - sin * epsilon * u,
            ]
        };
        let diagonal = |i: usize| {
            corner
                .wedges
                .iter()
                .fold([i == 0, i == 1].map(|is| f64::from(is).into()), across)[i]
        };
        diagonal(0) + diagonal(1) - 2.0
    };
    // The mismatch is even, so half of the rectangle's outline will do.
    let path = [
        (0.0, -HEIGHT),
        (bound, -HEIGHT),
        (bound, HEIGHT),
        (0.0, HEIGHT),
    ]
    .map(|(re, im)| Complex64::new(re, im));
    let (mut last, mut turned) = (mismatch(path[0]), 0.0);
    for (ends, steps) in path.windows(2).zip(STEPS) {
        for step in 1..=steps {
            let next =
                mismatch(ends[0] + (ends[1] - ends[0]) * (f64::from(step) / f64::from(steps)));
            turned += (next / std::mem::replace(&mut last, next)).arg();
        }
    }
    turned > 3.0 * std::f64::consts::PI
}
