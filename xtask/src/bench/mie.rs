//! Mie's series for a round wire in vacuum, and the same for a pair.

use std::f64::consts::PI;

use anyhow::Result;
use complex_bessel::hankel1;
use num_complex::Complex64;

/// For each order up to `most`: `ln Hₙ(x)`, since `Hₙ` itself overflows, and `Hₙ′/Hₙ`.
fn outgoing(x: f64, most: usize) -> Result<Vec<[Complex64; 2]>> {
    let first = hankel1(0.0, Complex64::from(x))?;
    let (mut logarithm, mut ratio) = (first.ln(), hankel1(1.0, Complex64::from(x))? / first);
    let next = |order: usize| {
        let terms = [logarithm, order as f64 / x - ratio];
        (logarithm, ratio) = (
            logarithm + ratio.ln(),
            2.0 * (order + 1) as f64 / x - ratio.inv(),
        );
        terms
    };
    Ok((0..=most).map(next).collect())
}

/// `Jₙ′/Jₙ`, by its continued fraction.
fn regular(order: usize, z: Complex64) -> Complex64 {
    let deeper = (order + 1..order + 60 + 2 * z.norm() as usize).rev();
    order as f64 / z
        - deeper.fold(Complex64::ZERO, |ratio, n| {
            (2.0 * n as f64 / z - ratio).inv()
        })
}

/// For each order: minus the outgoing wave's amplitude over the incident one's, times `Hₙ²` on the wire; and `ln Hₙ`.
fn responses(size: f64, epsilon: Complex64, most: usize) -> Result<Vec<[Complex64; 2]>> {
    let response = |(order, [logarithm, outward]): (usize, [Complex64; 2])| {
        let inward = regular(order, size.into());
        let inside = regular(order, epsilon.sqrt() * size) / epsilon.sqrt();
        // Jₙ Hₙ, from their Wronskian.
        let product = 2.0 * Complex64::I / (PI * size * (outward - inward));
        [product * (inward - inside) / (outward - inside), logarithm]
    };
    Ok(outgoing(size, most)?
        .into_iter()
        .enumerate()
        .map(response)
        .collect())
}

/// The extinction, a length, where the electric field lies in the wire's cross section.
pub fn extinction(radius: f64, wavenumber: f64, epsilon: Complex64) -> Result<f64> {
    // The terms fall faster than geometrically once the order is past the size.
    let size = wavenumber * radius;
    let responses = responses(size, epsilon, 20 + 2 * size as usize)?;
    let term = |[response, logarithm]: &[Complex64; 2]| (response * (-2.0 * logarithm).exp()).re;
    Ok(4.0 / wavenumber * (2.0 * responses.iter().map(term).sum::<f64>() - term(&responses[0])))
}

/// The same for two wires whose centres are `distance` apart, across the wave's direction, with orders up to `most`.
///
/// One wire's waves `aₘ Hₘ exp(imθ)` mirror the other's, and by Graf's theorem reach it as `Σ H₋ₘ₋ₙ(kd) aₘ Jₙ exp(inθ)`.
pub fn pair_extinction(
    [radius, distance]: [f64; 2],
    wavenumber: f64,
    epsilon: Complex64,
    most: usize,
) -> Result<f64> {
    let responses = responses(wavenumber * radius, epsilon, most)?;
    let across = outgoing(wavenumber * distance, 2 * most)?;
    let index = |order: isize| order.unsigned_abs();
    // H₋ₙ = (−1)ⁿ Hₙ
    let sign = |order: isize| Complex64::new(0.0, PI * order.min(0) as f64);
    let logarithm = |order: isize| responses[index(order)][1] + sign(order);
    let orders = || -(most as isize)..=most as isize;
    // For the unknowns `aₘ Hₘ(kR)`, with the load last.
    let row = |n: isize| {
        let response = responses[index(n)][0];
        let entry = |m: isize| {
            let transfer = across[index(m + n)][0] + sign(-m - n) - logarithm(m) - logarithm(n);
            f64::from(m == n) + response * transfer.exp()
        };
        orders()
            .map(entry)
            .chain([-response * (-logarithm(n)).exp()])
            .collect()
    };
    let amplitudes = orders().zip(solved(orders().map(row).collect()));
    let forward = amplitudes.map(|(order, amplitude)| (amplitude * (-logarithm(order)).exp()).re);
    Ok(-8.0 * forward.sum::<f64>() / wavenumber)
}

/// By Gauss and Jordan's elimination, so that the reference owes nothing to signfem's solvers.
fn solved(mut rows: Vec<Vec<Complex64>>) -> Vec<Complex64> {
    let count = rows.len();
    for column in 0..count {
        rows[column..].sort_by(|a, b| b[column].norm_sqr().total_cmp(&a[column].norm_sqr()));
        let pivot = Vec::from_iter(
            rows[column]
                .iter()
                .map(|entry| entry / rows[column][column]),
        );
        for row in &mut rows {
            let factor = row[column];
            (row.iter_mut().zip(&pivot).skip(column))
                .for_each(|(entry, above)| *entry -= factor * above);
        }
        rows[column] = pivot;
    }
    rows.into_iter().map(|row| row[count]).collect()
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
    fn a_distant_pair_is_two_wires_and_a_close_one_has_converged() {
        let epsilon = Complex64::new(-3.0, 0.5);
        let far = pair_extinction([1.0, 1e7], 1.0, epsilon, 12).unwrap();
        assert!((far / (2.0 * extinction(1.0, 1.0, epsilon).unwrap()) - 1.0).abs() < 1e-3);
        let [close, closer] =
            [130, 160].map(|most| pair_extinction([1.0, 2.01], 1.8, epsilon, most).unwrap());
        assert!((close / closer - 1.0).abs() < 1e-5);
        // From the same series in SciPy.
        assert!((closer - 11.860357).abs() < 1e-5, "{closer}");
    }

    #[test]
    fn a_thick_wire_takes_twice_its_shadow() {
        let found = extinction(1.0, 60.0, Complex64::new(2.0, 1.0)).unwrap();
        assert!((found / 4.0 - 1.0).abs() < 0.05, "{found}");
    }
}
