//! The critical interval of a conical tip.
//!
//! A wave into the tip goes like r^(−1/2 + iτ) cos mφ. Its contrast is minus the ratio of the two sides'
//! logarithmic derivatives of Legendre's function, and is farthest from −1 at τ = 0 and m = 0.

/// The end of the interval that is not −1, for the angles from the axis that the two sides fill.
pub fn critical_contrast(positive: f64, negative: f64) -> f64 {
    -flux(positive) / flux(negative)
}

/// sin θ · P′/P for P_{−1/2}(cos θ). That is E/K − cos²(θ/2), with the elliptic integrals of the modulus
/// sin(θ/2), and the arithmetic-geometric mean gives it without cancellation.
fn flux(angle: f64) -> f64 {
    let (mut gap, mut geometric) = (0.5 * angle).sin_cos();
    let (mut arithmetic, mut flux) = (1.0, 0.5 * gap * gap);
    for step in 0..12 {
        (arithmetic, geometric) = (
            0.5 * (arithmetic + geometric),
            (arithmetic * geometric).sqrt(),
        );
        gap = gap * gap / (4.0 * arithmetic);
        flux -= 2.0_f64.powi(step) * gap * gap;
    }
    flux
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    /// The same from the hypergeometric series of P in x = sin²(θ/2).
    fn by_series(angle: f64) -> f64 {
        let x = (0.5 * angle).sin().powi(2);
        let (mut term, mut value, mut slope) = (1.0, 0.0, 0.0);
        for n in (0..20_000).map(f64::from) {
            (value, slope) = (value + term, slope + n * term);
            term *= x * ((n + 0.5) / (n + 1.0)).powi(2);
        }
        2.0 * (1.0 - x) * slope / value
    }

    #[test]
    fn it_agrees_with_the_series() {
        for angle in [0.1, 0.5, PI / 2.0, 2.0, 3.0] {
            let ratio = super::critical_contrast(PI - angle, angle) * by_series(angle)
                / by_series(PI - angle);
            assert!((ratio + 1.0).abs() < 1e-10, "{angle}: {ratio}");
        }
    }
}
