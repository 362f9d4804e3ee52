use std::f64::consts::{PI, TAU};

use signfem_maxwell::{Body, Complex64, Layer, Light, Maxwell, Medium, Polarization, Side, Stack};

use crate::support::*;

#[test]
fn a_speck_on_glass_feels_fresnels_field() {
    let (k, height, epsilon) = (TAU / 600.0, 150.0, Complex64::new(2.0, 1.0));
    let maxwell = ball(height, 1.0).probe([0.0, 0.0, height]).tolerance(5e-3);
    let solution = solve(
        &maxwell,
        600.0,
        over(Medium::new(2.25), &[]),
        &[Medium::new(epsilon)],
        Light::wave([0.6, 0.0, -0.8], Polarization::S),
    );
    let reflection = (0.8 - 1.89_f64.sqrt()) / (0.8 + 1.89_f64.sqrt());
    let outside = Complex64::cis(-0.8 * k * height) + reflection * Complex64::cis(0.8 * k * height);
    assert_close(
        solution.outputs().probes[0].field[1],
        3.0 * outside / (epsilon + 2.0),
        5e-4,
    );
}

#[test]
fn a_sphere_half_sunk_in_glass_obeys_the_optical_theorem() {
    // Exactly at the critical angle, and from a substrate that is not quite lossless.
    let ray = [2.0 / 3.0, 0.0, 5.0_f64.sqrt() / 3.0];
    let [lossless, lossy] = [0.0, 1e-8].map(|loss| {
        let maxwell = ball(10.0, 40.0).tolerance(1e-2).aperture(Side::Below, 1.4);
        sections(&solve(
            &maxwell,
            600.0,
            over(medium(2.25, loss), &[]),
            &[medium(-12.0, 1.2)],
            p_wave(ray),
        ))
        .clone()
    });
    assert_close(lossless.work, lossless.extinction, 2e-4);
    assert_close(lossy.scattering_down, lossless.scattering_down, 1e-3);
    assert!((0.5..0.99).contains(&(lossless.collected_below.unwrap() / lossless.scattering_down)));
}

#[test]
fn a_hole_in_a_film_is_reciprocal() {
    let stack = over(
        Medium::new(2.25),
        &[Layer::new(0.0, 40.0, medium(-16.8, 1.07))],
    );
    let (k, moment) = (TAU / 700.0, [0.6, 0.0, 0.8]);
    let maxwell = Maxwell::new(Body::new().cylinder("hole", [0.0, 40.0], 60.0)).tolerance(3e-2);
    let under = |maxwell: &Maxwell<'_>, light| {
        solve(maxwell, 700.0, stack.clone(), &[Medium::new(1.0)], light)
    };
    let (up, down, fields) = (
        [0.8, 0.0, 0.6],
        [0.0, 0.6, -0.8],
        [[-0.6, 0.0, 0.8], [1.0, 0.0, 0.0]],
    );
    let wave = |direction, field: [f64; 3]| Light::Wave {
        direction,
        polarization: field.map(Complex64::from),
    };
    let from_below = under(
        &maxwell.clone().probe([0.0, 0.0, 20.0]),
        wave(up, fields[0]),
    );
    let from_above = under(&maxwell, wave(down, fields[1]));
    let back = |ray: [f64; 3]| ray.map(|part| -part);
    assert_close(
        along(from_below.far_field(back(down)).unwrap(), fields[1]),
        along(from_above.far_field(back(up)).unwrap(), fields[0]),
        1e-3,
    );
    let emitted = under(&maxwell, Light::emitter([0.0, 0.0, 20.0], moment))
        .far_field(back(up))
        .unwrap();
    assert_close(
        along(emitted, fields[0]),
        k * k / (4.0 * PI) * along(from_below.outputs().probes[0].field, moment),
        5e-3,
    );
}

#[test]
fn a_thick_metal_film_is_a_mirror() {
    let (metal, spacer) = (medium(-16.8, 1.07), Layer::new(0.0, 1.0, Medium::new(2.1)));
    let film = Stack::new(
        Medium::new(1.0),
        Some((-1e4, Medium::new(2.25))),
        &[Layer::new(-1e4, 0.0, metal), spacer],
    )
    .unwrap();
    let [bulk, thick] = [over(metal, &[spacer]), film]
        .map(|stack| solve(&ball(42.0, 40.0), 700.0, stack, &[metal], p_wave(DOWN)));
    assert_close(
        sections(&thick).scattering,
        sections(&bulk).scattering,
        1e-4,
    );
    assert!(sections(&thick).scattering_down < 1e-100 && bulk.far_field(DOWN).is_none());
    assert!(bulk.effort().cells < 400 && sections(&bulk).work > sections(&bulk).extinction);
}

#[test]
fn a_perfect_mirror_is_an_image() {
    let on_mirror = solve(
        &ball(45.0, 40.0),
        600.0,
        over(Medium::new(-1e10), &[]),
        &[gold()],
        Light::emitter([0.0, 0.0, 100.0], DOWN),
    );
    let pair = Maxwell::new(
        Body::new()
            .sphere("ball", 45.0, 40.0)
            .sphere("image", -45.0, 40.0),
    )
    .probe([30.0, 0.0, 90.0])
    .probe([30.0, 0.0, -90.0]);
    let pair = solve(
        &pair,
        600.0,
        uniform(1.0),
        &[gold(); 2],
        Light::emitter([0.0, 0.0, 100.0], DOWN),
    );
    let [direct, mirrored] = [0, 1].map(|probe| pair.outputs().probes[probe].field);
    let exact = [
        direct[0] - mirrored[0],
        Complex64::ZERO,
        direct[2] + mirrored[2],
    ];
    assert!(
        distance(on_mirror.fields([30.0, 0.0, 90.0]).unwrap().electric, exact)
            < 2e-3 * length(exact)
    );
}
