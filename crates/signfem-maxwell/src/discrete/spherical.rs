//! Regular vector spherical waves: M = jₗ(k R) L Yₗₘ/√(l (l + 1)) and N = curl M/k.
//!
//! A wave (V_r, V_φ, V_z) exp(i m φ) is the even family's field (V_r, i V_φ, V_z), plus i times the odd one's.

use std::f64::consts::PI;

use ndarray::Array2;
use num_complex::Complex64;
use signfem_layers::Medium;

use super::grid::Grid;

/// jₗ(x)/x and (x jₗ)′/x, by the recurrence downwards.
fn radial(degree: usize, x: f64) -> [f64; 2] {
    let (mut above, mut value, mut found) = (0.0, 1e-250, [0.0; 2]);
    for n in (0..degree + 25 + (1.5 * x) as usize).rev() {
        (above, value) = (value, (2 * n + 3) as f64 / x * value - above);
        if n + 1 == degree {
            found = [above / x, value - degree as f64 * above / x];
        }
        if value.abs() > 1.0 {
            (above, found, value) = (above / value, found.map(|part| part / value), 1.0);
        }
    }
    // j₀ and j₁ have no common zero.
    let (sin, cos) = x.sin_cos();
    let scale = if value.abs() > above.abs() {
        sin / x / value
    } else {
        (sin / x - cos) / x / above
    };
    found.map(|part| part * scale)
}

/// Yₗₘ without its azimuth, and its slope in θ. The sign (−1)ᵐ is left out.
fn angular(degree: usize, order: usize, sin: f64, cos: f64) -> [f64; 2] {
    let first = (1..=order).fold((4.0 * PI).sqrt().recip(), |value, m| {
        value * sin * (1.0 + 0.5 / m as f64).sqrt()
    });
    let step =
        |l: usize| ((l * l - order * order) as f64 / ((2 * l + 1) * (2 * l - 1)) as f64).sqrt();
    let (mut below, mut value) = (0.0, first);
    for l in order + 1..=degree {
        let before = if l > order + 1 {
            step(l - 1) * below
        } else {
            0.0
        };
        (below, value) = (value, (cos * value - before) / step(l));
    }
    [
        value,
        (degree as f64 * cos * value - (2 * degree + 1) as f64 * step(degree) * below) / sin,
    ]
}

/// The first `parts` of F = (E, curl E/k₀) on a grid, for N if it `is_electric`, and else for M.
pub fn regular_wave(
    grid: &Grid,
    (host, wavenumber): (Medium, f64),
    [degree, order]: [usize; 2],
    is_electric: bool,
    parts: usize,
) -> Array2<Complex64> {
    let (index, root, i) = (
        host.index().re,
        ((degree * (degree + 1)) as f64).sqrt(),
        Complex64::I,
    );
    let mut values = Vec::with_capacity(grid.count() * parts);
    for [r, z, _] in grid.nodes() {
        let (x, sin, cos) = (
            wavenumber * index * r.hypot(z),
            r / r.hypot(z),
            z / r.hypot(z),
        );
        let ([quotient, slope], [harmonic, tau]) =
            (radial(degree, x), angular(degree, order, sin, cos));
        let (pi, tau) = (order as f64 * harmonic / sin / root, tau / root);
        // From the parts along R and θ, and i times that along φ.
        let turned = |unit: Complex64, [out, down, around]: [f64; 3]| {
            [out * sin + down * cos, around, out * cos - down * sin].map(|part| unit * part)
        };
        let magnetic = turned(
            Complex64::ONE,
            [0.0, -pi * x * quotient, tau * x * quotient],
        );
        let electric = turned(i, [root * harmonic * quotient, tau * slope, -pi * slope]);
        let (field, curl) = if is_electric {
            (electric, magnetic)
        } else {
            (magnetic, electric)
        };
        let all = [
            field[0],
            field[1],
            field[2],
            i * index * curl[0],
            -i * index * curl[1],
            i * index * curl[2],
        ];
        values.extend(&all[..parts]);
    }
    Array2::from_shape_vec((grid.count(), parts), values).expect("whole rows")
}
