//! The roots of `a·T(z) + b·T(ρz)`, where T is the sine or the cosine and |ρ| < 1.

use std::f64::consts::PI;

use num_complex::Complex64;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Wave {
    Sine,
    Cosine,
}

/// The root with the least real part that is not negative, the sine's zero left out.
pub fn first_root(wave: Wave, a: Complex64, b: Complex64, ratio: f64) -> Option<Complex64> {
    let sign = if wave == Wave::Sine { -1.0 } else { 1.0 };
    let (b, ratio) = (if ratio < 0.0 { sign * b } else { b } / a, ratio.abs());
    // Newton's step on the function times e^(iz), which cannot overflow in the upper half-plane.
    let step = |z: Complex64| {
        let rates = [2.0, 1.0 - ratio, 1.0 + ratio].map(|rate| Complex64::new(0.0, rate));
        let [slow, fast] = [rates[1], rates[2]].map(|rate| (rate * z).exp());
        let terms = rates
            .into_iter()
            .zip([sign * slow * fast, b * slow, sign * b * fast]);
        let (value, slope) = terms.fold((Complex64::ONE, Complex64::ZERO), |sum, (rate, term)| {
            (sum.0 + term, sum.1 + rate * term)
        });
        let deflation = if wave == Wave::Sine {
            value / z
        } else {
            Complex64::ZERO
        };
        value / (slope - deflation)
    };
    let polish = |mut z: Complex64| {
        for _ in 0..60 {
            let step = step(z);
            let length = step.norm_sqr().sqrt();
            z -= step / length.max(1.0);
            if length < 1e-9 * (1.0 + z.norm_sqr().sqrt()) {
                // The roots come in opposite pairs.
                return Some(if z.re < 0.0 { -z } else { z });
            }
        }
        None
    };
    // Far from the real axis only two terms count. Near it, some root has |Re z| ≤ 2π.
    let far = Complex64::I * (-b).ln() / (1.0 - ratio);
    let grid = (-8..8)
        .flat_map(|n| [0.2, 1.5].map(|im| Complex64::new((f64::from(n) + 0.5) * PI / 4.0, im)));
    let starts = grid.chain(
        [far]
            .into_iter()
            .filter(|far| far.is_finite() && far.im > 0.0),
    );
    starts
        .filter_map(polish)
        .min_by(|a, b| a.re.total_cmp(&b.re))
}
