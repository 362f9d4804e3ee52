use signfem_maxwell::{Complex64, Materials, Maxwell, Medium, Mode, Warning};

use crate::mie::series::Sphere;
use crate::support::*;

/// The pole of a Mie coefficient that is nearest to a mode, by the secant method.
fn pole(mode: &Mode, coefficient: impl Fn(Complex64) -> Complex64) -> Complex64 {
    let (mut before, mut last) = (mode.wavelength * 1.001, mode.wavelength);
    while (last - before).norm() > 1e-7 {
        let (a, b) = (coefficient(before).inv(), coefficient(last).inv());
        (before, last) = (last, last - b * (last - before) / (b - a));
    }
    last
}

#[test]
fn a_metal_sphere_has_its_dipoles_and_quadrupoles() {
    let materials = |wavelength| Ok(Materials::new(uniform(1.77), [drude(wavelength, 0.07)]));
    let modes = ball(0.0, 40.0).modes(460.0, 8, materials).unwrap();
    assert_eq!(modes.len(), 8);
    for (l, modes) in [(1, &modes[..3]), (2, &modes[3..])] {
        assert_eq!(
            modes.iter().map(|mode| mode.order).sum::<usize>(),
            l * (l + 1)
        );
        for mode in modes {
            let exact = pole(mode, |wavelength| {
                Sphere::solid(40.0, drude(wavelength, 0.07), 1.77).coefficients(l, wavelength)[0]
            });
            assert!(mode.estimate < 1e-3 && mode.warnings.is_empty());
            assert_close(mode.wavelength, exact, mode.estimate);
            assert_close(
                mode.quality,
                exact.re / exact.im / 2.0,
                mode.quality_estimate,
            );
        }
    }
    // A dipole along the axis has the charge cos θ.
    let charges = modes[..3]
        .iter()
        .find(|mode| mode.order == 0)
        .unwrap()
        .field()
        .surface_charge([1.0, 0.0, 0.0])
        .concat();
    let top = charges
        .iter()
        .find(|charge| charge.place[1] > 39.999)
        .unwrap()
        .density;
    assert!(
        charges
            .iter()
            .all(|charge| (charge.density / top - charge.place[1] / 40.0).norm() < 1e-2)
    );
    // The dipoles point three ways.
    let centres = [0, 1, 2].map(|i| modes[i].fields([0.0; 3]).unwrap().electric);
    // A mode grows without bound far away, so it is scaled within the body.
    assert!(
        centres
            .iter()
            .all(|&field| (0.5..2.0).contains(&length(field)))
    );
    for axis in 0..3 {
        assert_eq!(
            centres
                .iter()
                .filter(|field| field[axis].norm() > 0.999 * length(**field))
                .count(),
            1
        );
    }
}

#[test]
fn a_dielectric_sphere_has_its_magnetic_dipoles_and_the_absorber_none() {
    let sphere = Sphere::solid(75.0, Medium::new(15.0), 1.0);
    let materials = |_| Ok(Materials::new(uniform(1.0), [Medium::new(15.0)]));
    let modes = ball(0.0, 75.0)
        .tolerance(1e-2)
        .modes(850.0, 10, materials)
        .unwrap();
    assert_eq!(
        modes.len(),
        3,
        "{:?}",
        modes.iter().map(|mode| mode.wavelength).collect::<Vec<_>>()
    );
    for mode in &modes {
        assert_close(
            mode.wavelength,
            pole(mode, |wavelength| sphere.coefficients(1, wavelength)[1]),
            mode.estimate,
        );
    }
}

#[test]
fn high_multipoles_are_found_or_warned_about() {
    let materials = |wavelength| Ok(Materials::new(uniform(1.0), [drude(wavelength, 0.002)]));
    let search = |l: f64, maxwell: Maxwell<'_>| {
        // Where ε = −(l + 1)/l.
        let near = 1239.84 / 9.0 * (5.0 + 1.0 / l).sqrt();
        maxwell.modes(near, 1, materials).unwrap().remove(0)
    };
    let exact = |mode: &Mode| {
        pole(mode, |wavelength| {
            Sphere::solid(3.0, drude(wavelength, 0.002), 1.0).coefficients(5, wavelength)[0]
        })
    };
    let mode = search(5.0, ball(0.0, 3.0).tolerance(1e-2));
    assert!(mode.warnings.is_empty());
    assert_close(mode.wavelength, exact(&mode), mode.estimate.min(1e-3));
    assert!(
        search(1e3, ball(0.0, 3.0).degree(2).rounds(0))
            .warnings
            .contains(&Warning::Multipoles)
    );
}
