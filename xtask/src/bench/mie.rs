//! Mie's series for a round wire in vacuum.

use anyhow::Result;
use complex_bessel::{besselj, hankel1};
use num_complex::Complex64;

type Cylindrical = fn(f64, Complex64) -> Result<Complex64, complex_bessel::Error>;

fn with_slope(function: Cylindrical, order: f64, at: Complex64) -> Result<[Complex64; 2]> {
    let value = function(order, at)?;
    Ok([value, order / at * value - function(order + 1.0, at)?])
}

/// The extinction, a length, where the electric field lies in the wire's cross section.
pub fn extinction(radius: f64, wavenumber: f64, epsilon: Complex64) -> Result<f64> {
    let (size, index) = (Complex64::from(wavenumber * radius), epsilon.sqrt());
    let mut sum = 0.0;
    // The terms fall faster than geometrically once the order is past the size.
    for order in (0..20 + 2 * size.re as u32).map(f64::from) {
        let [inside, inside_slope] = with_slope(besselj, order, index * size)?;
        let mismatch = |function| {
            with_slope(function, order, size)
                .map(|[value, slope]| index * inside * slope - inside_slope * value)
        };
        let copies = if order == 0.0 { 1.0 } else { 2.0 };
        sum += copies * (mismatch(besselj)? / mismatch(hankel1)?).re;
    }
    Ok(4.0 * sum / wavenumber)
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;

    #[test]
    fn a_thin_wire_absorbs_as_a_dipole() {
        let (epsilon, wavenumber) = (Complex64::new(-3.0, 0.5), 1e-3);
        let polarizability = 2.0 * PI * (epsilon - 1.0) / (epsilon + 1.0);
        let found = extinction(1.0, wavenumber, epsilon).unwrap();
        assert!((found / (wavenumber * polarizability.im) - 1.0).abs() < 1e-3);
    }

    #[test]
    fn a_thick_wire_takes_twice_its_shadow() {
        let found = extinction(1.0, 60.0, Complex64::new(2.0, 1.0)).unwrap();
        assert!((found / 4.0 - 1.0).abs() < 0.05, "{found}");
    }
}
