//! A point dipole as a uniform polarization in a small ball.
//!
//! By the mean value theorem for waves, the two have the same field outside the ball and the same power, but for a
//! known factor. The ball's field is finite and smooth on either side of its surface, so it converges at the full rate.

use std::f64::consts::PI;

use num_complex::Complex64;
use signfem_layers::{Fields, Medium};
use signfem_mesh::Point;
use signfem_mesh::vector::norm;

/// jₙ(x)/xⁿ by its series, for x up to about 1.
fn spherical_bessel(n: u32, x: f64) -> f64 {
    let first = (1..=n).fold(1.0, |term, k| term / f64::from(2 * k + 1));
    let next = |term: &mut f64, k: u32| {
        Some(std::mem::replace(
            term,
            -*term * x * x / f64::from(2 * k * (2 * n + 2 * k + 1)),
        ))
    };
    (1..12).scan(first, next).sum()
}

/// The polarization for a unit moment, where the wavenumber is `k`.
pub fn density(radius: f64, k: f64) -> f64 {
    1.0 / (4.0 * PI * radius.powi(3) * spherical_bessel(1, k * radius))
}

/// Within the ball, the dipole's fields less the ball's, at an `offset` from its centre.
///
/// They are (k² + ∇∇) ψ p/ε and −i k₀ ∇ψ × p, where ψ is the difference of their potentials.
pub fn correction(
    radius: f64,
    medium: Medium,
    wavenumber: f64,
    moment: [Complex64; 3],
    offset: Point,
) -> Fields {
    let (k, distance) = (wavenumber * medium.index().re, norm(offset));
    let (x, edge) = (k * distance, Complex64::new(0.0, k * radius));
    let (wave, green) = (
        Complex64::new(0.0, x),
        Complex64::cis(x) / (4.0 * PI * distance.powi(3)),
    );
    let regular = density(radius, k) * (1.0 - edge) * edge.exp();
    // k² ψ, ψ′/R, and (ψ″ − ψ′/R)/R².
    let value = green * x * x - regular * spherical_bessel(0, x) + density(radius, k);
    let slope = green * (wave - 1.0) + regular * spherical_bessel(1, x);
    let bend = green * (3.0 - 3.0 * wave - x * x) / distance.powi(2)
        - regular * k * k * spherical_bessel(2, x);
    let along: Complex64 = (0..3).map(|i| moment[i] * offset[i]).sum();
    let turning = |i: usize| {
        offset[(i + 1) % 3] * moment[(i + 2) % 3] - offset[(i + 2) % 3] * moment[(i + 1) % 3]
    };
    Fields {
        electric: [0, 1, 2]
            .map(|i| ((value + slope) * moment[i] + bend * along * offset[i]) / medium.epsilon),
        magnetic: [0, 1, 2].map(|i| -Complex64::I * wavenumber * slope * turning(i)),
    }
}
