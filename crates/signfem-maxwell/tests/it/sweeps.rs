use signfem_maxwell::{Body, Conditions, Light, Materials, Maxwell, Medium, Polarization};

use crate::mie::series::Sphere;
use crate::support::*;

fn assert_within_estimates(
    maxwell: &Maxwell<'_>,
    spheres: &[(f64, Sphere)],
    light: Light,
    tolerance: f64,
) {
    let points: Vec<_> = spheres
        .iter()
        .map(|(wavelength, sphere)| sphere.conditions(*wavelength, light))
        .collect();
    let sweep = maxwell.clone().tolerance(tolerance).sweep(&points).unwrap();
    for ((wavelength, sphere), outputs) in spheres.iter().zip(&sweep.points) {
        let found = outputs.cross_sections.as_ref().unwrap();
        assert!(
            sphere.error(*wavelength, found) <= found.estimate && found.estimate <= tolerance,
            "{wavelength}: {found:?}"
        );
    }
}

#[test]
fn a_spectrum_is_mies() {
    let at = |step: i32| f64::from(380 + 5 * step);
    let spheres: Vec<_> = (0..80)
        .map(at)
        .map(|wavelength| {
            (
                wavelength,
                Sphere::solid(40.0, drude(wavelength.into(), 0.2), 1.77),
            )
        })
        .collect();
    assert_within_estimates(&ball(0.0, 40.0), &spheres, p_wave([1.0, 0.0, -1.0]), 1e-3);
}

#[test]
fn narrow_resonances_between_the_first_points_are_found() {
    let spheres: Vec<_> = (0..300)
        .map(|step| {
            (
                500.0 + f64::from(step),
                Sphere::solid(160.0, medium(14.0, 1e-3), 1.0),
            )
        })
        .collect();
    assert_within_estimates(&ball(0.0, 160.0), &spheres, p_wave(DOWN), 1e-2);
}

#[test]
fn a_material_may_pass_through_the_hosts_and_need_damping() {
    let spheres = [-9.0, -0.7, 3.0, 6.0]
        .map(|epsilon| (500.0, Sphere::solid(30.0, Medium::new(epsilon), 1.0)));
    assert_within_estimates(&ball(0.0, 30.0), &spheres, p_wave(DOWN), 1e-2);
    let points = [1.0, 1.0, 2.0].map(|epsilon| {
        Sphere::solid(30.0, Medium::new(epsilon), 1.0).conditions(500.0, p_wave(DOWN))
    });
    for count in [2, 3] {
        let sweep = ball(0.0, 30.0)
            .tolerance(1e-2)
            .sweep(&points[..count])
            .unwrap();
        assert_eq!(
            sweep.points[1].cross_sections.as_ref().unwrap().extinction,
            0.0
        );
    }
}

#[test]
fn angles_and_emitters_agree_with_single_solves() {
    let maxwell = Maxwell::new(Body::new().spheroid("lens", 25.0, [40.0, 20.0]))
        .probe([45.0, 10.0, 25.0])
        .tolerance(1e-2);
    let at = |wavelength, light| {
        Conditions::new(
            wavelength,
            Materials::new(over(Medium::new(2.25), &[]), [gold()]),
            light,
        )
    };
    let tilted = |step: u8| {
        let (sin, cos) = (0.35 * f64::from(step)).sin_cos();
        at(
            600.0,
            Light::wave(
                [0.6 * sin, 0.8 * sin, cos],
                [Polarization::P, Polarization::S][usize::from(step % 2)],
            ),
        )
    };
    let emitting = |step: u8| {
        at(
            500.0 + 30.0 * f64::from(step),
            Light::emitter([0.0, 0.0, 55.0], [1.0, 0.0, 0.1 * f64::from(step)]),
        )
    };
    for points in [
        Vec::from_iter((0..9).map(tilted)),
        Vec::from_iter((0..9).map(emitting)),
    ] {
        let (swept, alone) = (
            &maxwell.sweep(&points).unwrap().points[3],
            maxwell.solve(&points[3]).unwrap(),
        );
        let powers = [swept, alone.outputs()].map(|outputs| {
            match (&outputs.cross_sections, &outputs.decay) {
                (Some(sections), _) => sections.extinction,
                (_, decay) => decay.as_ref().unwrap().quantum_yield,
            }
        });
        assert_close(powers[0], powers[1], 1e-3);
        let exact = alone.outputs().probes[0].field;
        assert!(distance(swept.probes[0].field, exact) < 3e-3 * length(exact));
    }
}
