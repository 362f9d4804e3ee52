//! The field of an electron: E = (k² + ∇∇) ψ z/ε, where ψ = K₀(q ρ) exp(i β z)/2π.
//!
//! By Graf's theorem, the order m of K₀ nearer to the axis than the path is εₘ Iₘ(q r) Kₘ(q b). Where a Gaussian beam
//! of the width w enters the body, it is εₘ ∫ Jₘ(κ r) Jₘ(κ b) exp(−κ² w²/2) κ dκ/(κ² + q²).

use std::f64::consts::TAU;

use ndarray::Array2;
use num_complex::Complex64;
use signfem_layers::{Fields, Medium};
use signfem_mesh::Point;
use signfem_space::Quadrature;

use super::grid::Grid;
use super::harmonics::{angular_weight, fill_bessels};
use crate::problem::Beam;

/// The orders of the potential at some radii.
pub struct Potential {
    beam: Beam,
    /// For each radius and order: the value, and its slope.
    orders: Vec<Vec<[f64; 2]>>,
}

/// exp(x) K₀(x) and exp(x) K₁(x), by the trapezoidal rule for ∫ exp(−x cosh t) cosh νt dt, which converges geometrically.
fn macdonald(x: f64) -> [f64; 2] {
    let step = 0.25 / (1.0 + x / 4.0).sqrt();
    let cosines = (1..)
        .map(|i| (step * f64::from(i)).cosh())
        .take_while(|cosh| x * (cosh - 1.0) < 45.0);
    cosines.fold([step / 2.0; 2], |[zeroth, first], cosh| {
        let term = step * (x * (1.0 - cosh)).exp();
        [zeroth + term, first + term * cosh]
    })
}

/// Outside the beam's charge. Each order follows from the last by ratios, so nothing overflows.
fn beside(beam: Beam, r: f64, highest: usize) -> Vec<[f64; 2]> {
    let (x, y) = (beam.decay * r, beam.decay * beam.distance);
    // Iₘ₊₁/Iₘ, and then I₀ from exp(x) = I₀ + 2 Σ Iₘ.
    let (mut ratios, mut sum) = (vec![0.0; highest + 30 + x as usize], 0.0);
    for m in (0..ratios.len() - 1).rev() {
        ratios[m] = x / (2.0 * (m + 1) as f64 + x * ratios[m + 1]);
        sum = ratios[m] * (2.0 + sum);
    }
    let [zeroth, first] = macdonald(y);
    let (mut value, mut ratio) = (
        zeroth / (1.0 + sum) * (x - y + (beam.decay * beam.width).powi(2) / 2.0).exp(),
        first / zeroth,
    );
    let order = |m: usize| {
        let pair = [value, value * (beam.decay * ratios[m] + m as f64 / r)];
        (value, ratio) = (
            value * ratios[m] * ratio,
            ratio.recip() + 2.0 * (m + 1) as f64 / y,
        );
        pair
    };
    (0..=highest).map(order).collect()
}

/// At all `radii`, by Gauss's rule on panels that double from q up to a few radians of the Bessel functions.
fn within(beam: Beam, radii: &[f64], highest: usize) -> Vec<Vec<[f64; 2]>> {
    let widest =
        6.0 / (beam.distance + radii.iter().fold(0.0, |most, r| r.max(most)) + 4.0 * beam.width);
    let (rule, mut from) = (Quadrature::simplex(1, 19), 0.0);
    let mut sums = vec![vec![[0.0; 2]; highest + 1]; radii.len()];
    let (mut at_path, mut here) = (vec![0.0; highest + 1], vec![0.0; highest + 2]);
    while from * beam.width < 7.0 {
        let length = beam.decay.max(from).min(widest);
        for (point, weight) in rule.points().iter().zip(rule.weights()) {
            let kappa = from + length * point[1];
            let weight = weight * length * (-(kappa * beam.width).powi(2) / 2.0).exp() * kappa
                / (kappa * kappa + beam.decay.powi(2));
            fill_bessels(&mut at_path, kappa * beam.distance);
            for (sums, r) in sums.iter_mut().zip(radii) {
                fill_bessels(&mut here, kappa * r);
                for (m, [value, slope]) in sums.iter_mut().enumerate() {
                    *value += weight * at_path[m] * here[m];
                    *slope += weight * at_path[m] * (m as f64 / r * here[m] - kappa * here[m + 1]);
                }
            }
        }
        from += length;
    }
    sums
}

/// F = (E, curl E/k₀) as its r, φ and z parts, from ψ, ∂ᵣψ and ∂ψ/r∂φ.
fn parts(
    beam: Beam,
    host: Medium,
    wavenumber: f64,
    z: f64,
    [value, slope, turn]: [f64; 3],
) -> [Complex64; 6] {
    // The dipoles point the way that it flies.
    let phase = Complex64::cis(beam.along * z) * beam.along.signum() / TAU;
    let (electric, curl) = (phase / host.epsilon, phase * wavenumber * host.mu);
    let across = Complex64::I * beam.along * electric;
    [
        across * slope,
        across * turn,
        -beam.decay.powi(2) * electric * value,
        curl * turn,
        -curl * slope,
        Complex64::ZERO,
    ]
}

impl Potential {
    /// Up to the order `highest`, at `radii` that are not zero.
    pub fn new(beam: Beam, radii: &[f64], highest: usize) -> Self {
        let orders = if radii.iter().all(|&r| beam.passes(r)) {
            radii.iter().map(|&r| beside(beam, r, highest)).collect()
        } else {
            within(beam, radii, highest)
        };
        Self { beam, orders }
    }

    /// An order's first `count` parts on the `grid` that has its radii.
    pub fn values(
        &self,
        grid: &Grid,
        host: Medium,
        wavenumber: f64,
        order: usize,
        count: usize,
    ) -> Array2<Complex64> {
        let mut values = Vec::with_capacity(grid.count() * count);
        for (orders, r) in self.orders.iter().zip(&grid.radii.nodes) {
            let [value, slope] = orders[order].map(|part| part * TAU / angular_weight(order));
            for &z in &grid.heights.nodes {
                values.extend(
                    &parts(
                        self.beam,
                        host,
                        wavenumber,
                        z,
                        [value, slope, -(order as f64) * value / r],
                    )[..count],
                );
            }
        }
        Array2::from_shape_vec((grid.count(), count), values).expect("whole rows")
    }
}

/// The whole E and curl E/(i k₀) at a `point`. On the path of a beam without a width they are not finite.
pub fn fields(beam: Beam, host: Medium, wavenumber: f64, [x, y, z]: Point) -> Fields {
    let (x, rho) = (
        x - beam.distance,
        (x - beam.distance).hypot(y).max(1e-9 * beam.width),
    );
    let [value, slope] = if rho == 0.0 {
        [f64::INFINITY; 2]
    } else if rho > 7.0 * beam.width {
        let (scale, [zeroth, first]) = (
            ((beam.decay * beam.width).powi(2) / 2.0 - beam.decay * rho).exp(),
            macdonald(beam.decay * rho),
        );
        [scale * zeroth, -scale * beam.decay * first]
    } else {
        within(
            Beam {
                distance: 0.0,
                ..beam
            },
            &[rho],
            0,
        )[0][0]
    };
    let all = parts(
        beam,
        host,
        wavenumber,
        z,
        [value, slope * x / rho, slope * y / rho],
    );
    Fields {
        electric: [all[0], all[1], all[2]],
        magnetic: [3, 4, 5].map(|part| -Complex64::I * all[part]),
    }
}
