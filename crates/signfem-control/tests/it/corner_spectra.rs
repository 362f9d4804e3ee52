//! A wave's spectrum with corner elements, against single solves.

use signfem_control::{Light, Options, Polarization, Transmission, Wave};
use signfem_space::{Complex64, Space};

use crate::corner_sweeps::{drude, square_after};
use crate::swept::{ONE, assert_agrees};

/// The square has the Drude metal's value as its `ε`, or as its `μ` in an axial wave, and the `other` for the rest.
/// Returns the median estimate of the cross sections.
fn compare(
    polarization: Polarization,
    other: Complex64,
    bisections: usize,
    sufficient: Option<f64>,
) -> f64 {
    let (mesh, patches) = square_after(bisections);
    let space = Space::lagrange(&mesh, 3).unwrap();
    let problem = |(wavenumber, [epsilon, mu]): (f64, [Complex64; 2])| {
        let media = vec![(ONE.into(), ONE.into()), (epsilon.into(), mu.into())];
        let wave = Wave::new(0.4, wavenumber, polarization);
        (Transmission::in_wave(&space, media, wave).unwrap()).corner_elements(patches.clone())
    };
    let point = |(step, metal): (usize, Complex64)| {
        let mut pair = [metal, other];
        pair.rotate_left(usize::from(polarization == Polarization::Axial));
        (0.3 + 0.003 * step as f64, pair)
    };
    let points = Vec::from_iter(drude(70).enumerate().map(point));
    let light = |&(wavenumber, pair): &(f64, [Complex64; 2])| {
        let ratios = [0, 1].map(|which| pair[which] / points[0].1[which]);
        Light::new(wavenumber, vec![[ONE; 2], ratios])
    };
    // One in a patch, and one outside.
    let (probes, mut options) = ([[0.9995, 0.999, 0.0], [1.5, 0.2, 0.0]], Options::default());
    options.sufficient = sufficient;
    let lights = Vec::from_iter(points.iter().map(light));
    let swept = (problem(points[0]).spectrum(&lights, &probes, &options, &())).unwrap();
    let swept = Vec::from_iter(swept.into_iter().map(Result::unwrap));
    assert!(swept.iter().all(|point| point.factorised_once));
    for (point, swept) in points.iter().zip(&swept).step_by(6) {
        let single = (problem(*point).solve_with_estimates(&probes, &options, &())).unwrap();
        assert_eq!(swept.unknowns, single.solution.statistics().unknowns);
        assert_agrees(swept, &single, point);
        let [own, other] =
            [&swept.scattering, &single.scattering].map(|all| all.as_ref().unwrap().absorption);
        assert!(
            (own / other - 1.0).abs() < 3e-3,
            "{point:?}: {own}, {other}"
        );
    }
    let mut estimates = Vec::from_iter(swept.iter().flat_map(|point| point.estimates.scattering));
    estimates.sort_by(f64::total_cmp);
    estimates[estimates.len() / 2]
}

#[test]
fn a_metal_square_agrees_with_single_solves_through_its_critical_interval() {
    let estimate = compare(Polarization::InPlane, ONE, 13, None);
    assert!(estimate < 0.05, "{estimate}");
}

#[test]
fn an_axial_wave_has_the_loss_of_both_media_in_its_patches() {
    compare(Polarization::Axial, Complex64::new(2.0, 1.5), 3, Some(1e-3));
}
