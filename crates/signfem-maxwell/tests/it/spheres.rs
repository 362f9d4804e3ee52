use std::f64::consts::{PI, TAU};

use signfem_maxwell::{Body, Complex64, Fields, Light, Maxwell, Medium, Side};

use crate::mie::series::Sphere;
use crate::support::*;

#[test]
fn a_tilted_and_shifted_sphere_has_mies_amplitudes() {
    let (sphere, ray, k) = (
        Sphere::solid(50.0, gold(), 1.77),
        [0.6, 0.0, 0.8],
        TAU / 550.0 * 1.77_f64.sqrt(),
    );
    let field =
        [0.8.into(), Complex64::I, (-0.6).into()].map(|part: Complex64| part / 2.0_f64.sqrt());
    // Its centre is (10, 20, 30) + (4, 4, −4).
    let body = sphere.body(
        Body::about([10.0, 20.0, 30.0], [1.0, 1.0, -1.0]),
        4.0 * 3.0_f64.sqrt(),
    );
    let solution = (Maxwell::new(body).solve(&sphere.conditions(
        550.0,
        Light::Wave {
            direction: ray,
            polarization: field,
        },
    )))
    .unwrap();
    let found = sections(&solution);
    assert!(
        sphere.error(550.0, found) < 1e-4
            && found.estimate < 1e-3
            && solution.outputs().warnings.is_empty()
    );
    assert_close(found.work, found.extinction, 1e-4);
    for sign in [1.0, -1.0_f64] {
        let term = |l: usize| {
            let [a, b] = sphere.coefficients(l, 550.0.into());
            (l as f64 + 0.5) * sign.powi(l as i32 + 1) * (a + sign * b)
        };
        let shift = Complex64::cis((1.0 - sign) * k * (0.6 * 14.0 + 0.8 * 26.0));
        let exact = Complex64::I / k * shift * (1..8).map(term).sum::<Complex64>();
        let far = solution.far_field(ray.map(|part| sign * part)).unwrap();
        assert!(distance(far, field.map(|part| part * exact)) < 1e-4 * exact.norm());
    }
}

#[test]
fn cones_are_about_z_whichever_way_the_axis_points() {
    let sphere = Sphere::solid(70.0, medium(9.0, 0.2), 1.0);
    let [upright, lying] = [[0.0, 0.0, 1.0], [3.0, 4.0, 0.5]].map(|axis| {
        let maxwell = Maxwell::new(sphere.body(Body::about([0.0; 3], axis), 0.0)).tolerance(1e-2);
        let maxwell = maxwell
            .aperture(Side::Above, 0.7)
            .aperture(Side::Below, 2.0);
        sections(
            &maxwell
                .solve(&sphere.conditions(500.0, p_wave(DOWN)))
                .unwrap(),
        )
        .clone()
    });
    assert!(upright.scattering_down > 1.5 * upright.scattering_up);
    assert_close(lying.scattering_up, upright.scattering_up, 2e-3);
    assert_close(lying.collected.unwrap(), upright.collected.unwrap(), 2e-3);
    assert_close(
        lying.collected_below.unwrap(),
        upright.scattering_down,
        2e-3,
    );
}

#[test]
fn magnetic_shells_have_mies_cross_sections_and_maxwells_fields() {
    let shells = vec![
        (40.0, gold()),
        (70.0, medium(2.0, 0.1).with_mu(Complex64::new(2.5, 0.4))),
    ];
    let sphere = Sphere {
        shells,
        host: Medium::new(1.5).with_mu(1.2),
    };
    let light = Light::Wave {
        direction: [1.0, 1.0, -1.0],
        polarization: [1.0.into(), Complex64::I, Complex64::new(1.0, 1.0)],
    };
    let maxwell = Maxwell::new(sphere.body(Body::new(), 0.0)).probe([20.0, -40.0, 35.0]);
    let solution = maxwell.solve(&sphere.conditions(600.0, light)).unwrap();
    assert!(sphere.error(600.0, sections(&solution)) < 1e-4);
    let probe = solution.outputs().probes[0].field;
    assert!(
        distance(
            solution.fields([20.0, -40.0, 35.0]).unwrap().electric,
            probe
        ) < 1e-12
    );
    for (point, medium) in [
        ([11.0, 5.0, -8.0], gold()),
        ([20.0, -40.0, 35.0], sphere.shells[1].1),
        ([-70.0, 31.0, 22.0], sphere.host),
    ] {
        let curl = |part: fn(Fields) -> [Complex64; 3]| {
            let moved = |axis: usize, step: f64| {
                part(
                    solution
                        .fields(std::array::from_fn(|i| {
                            point[i] + step * f64::from(i == axis)
                        }))
                        .unwrap(),
                )
            };
            let slope = |axis: usize, i: usize| {
                (moved(axis % 3, 1e-4)[i % 3] - moved(axis % 3, -1e-4)[i % 3]) / 2e-4
            };
            [0, 1, 2].map(|i| {
                (slope(i + 1, i + 2) - slope(i + 2, i + 1)) / Complex64::new(0.0, TAU / 600.0)
            })
        };
        let Fields { electric, magnetic } = solution.fields(point).unwrap();
        assert!(
            distance(
                curl(|fields| fields.electric),
                magnetic.map(|part| medium.mu * part)
            ) < 1e-5
        );
        assert!(
            distance(
                curl(|fields| fields.magnetic),
                electric.map(|part| -medium.epsilon * part)
            ) < 1e-2
        );
    }
    assert!(solution.fields([0.0, 0.0, 400.0]).is_none());
}

#[test]
fn a_tiny_spheroid_is_quasi_static_in_any_unit() {
    let (epsilon, metre) = (gold().epsilon, 1e-9);
    let body = Body::new().spheroid("rod", 0.0, [0.01 * metre, 0.02 * metre]);
    let solution = solve(
        &Maxwell::new(body).probe([0.004 * metre, 0.0, 0.0]),
        550.0 * metre,
        uniform(1.0),
        &[gold()],
        p_wave([0.6, 0.0, -0.8]),
    );
    let eccentricity = 0.75_f64.sqrt();
    let depolarization = (eccentricity.atanh() / eccentricity - 1.0) / 3.0;
    let inside = [
        (0.8, (1.0 - depolarization) / 2.0),
        (0.0, 1.0),
        (0.6, depolarization),
    ]
    .map(|(part, factor)| part / (1.0 + factor * (epsilon - 1.0)));
    assert!(distance(solution.outputs().probes[0].field, inside) < 2e-4 * length(inside));
    let (k, volume) = (TAU / (550.0 * metre), 4.0 / 3.0 * PI * 2e-6 * metre.powi(3));
    assert_close(
        sections(&solution).absorption,
        k * volume * epsilon.im * length(inside).powi(2),
        1e-5,
    );
    assert_close(
        sections(&solution).scattering,
        (k * k * volume * (epsilon - 1.0).norm() * length(inside)).powi(2) / (6.0 * PI),
        1e-5,
    );
}

#[test]
fn each_degree_gains_on_the_last_and_knows_its_error() {
    let (sphere, mut errors) = (Sphere::solid(50.0, gold(), 1.77), Vec::new());
    for degree in 1..=8 {
        let maxwell = ball(0.0, 50.0).degree(degree).tolerance(1e-8).rounds(0);
        let solution = maxwell
            .solve(&sphere.conditions(550.0, p_wave(DOWN)))
            .unwrap();
        let (error, estimate) = (
            sphere.error(550.0, sections(&solution)),
            sections(&solution).estimate,
        );
        assert!(
            error < estimate && (degree > 6 || estimate < 30.0 * error),
            "{degree}: {error:e}, {estimate:e}"
        );
        errors.push(error);
    }
    assert!(
        (0..8).all(|i| errors[i] < 0.5 * 0.2_f64.powi(i as i32)),
        "{errors:?}"
    );
}

#[test]
fn powers_converge_at_twice_the_degree() {
    let sphere = Sphere::solid(200.0, medium(2.0, 1.0), 1.0);
    for degree in 1..=3 {
        let [coarse, fine] = [50.0, 25.0].map(|size| {
            let maxwell = ball(0.0, 200.0)
                .degree(degree)
                .size(size)
                .tolerance(1e-8)
                .rounds(0);
            let solution = maxwell
                .solve(&sphere.conditions(600.0, p_wave(DOWN)))
                .unwrap();
            sphere.error(600.0, sections(&solution))
        });
        let slope = (coarse / fine).ln() / 2.0_f64.ln();
        assert!(
            (slope - 2.0 * degree as f64).abs() < 1.0,
            "{degree}: {slope}, {fine:e}"
        );
    }
}

/// Between the quadrupole and the octupole, this mesh has a resonance of its own that triples the undamped answer.
#[test]
fn a_lossless_metal_meets_no_resonance_of_the_mesh() {
    for step in 0..12 {
        let sphere = Sphere::solid(20.0, Medium::new(-1.4405 + 0.005 * f64::from(step)), 1.0);
        let maxwell = ball(0.0, 20.0).degree(3).rounds(0);
        let solution = maxwell
            .solve(&sphere.conditions(400.0, p_wave(DOWN)))
            .unwrap();
        let (found, error) = (
            sections(&solution),
            sphere.error(400.0, sections(&solution)),
        );
        assert!(
            error < found.estimate.min(0.02) && found.absorption == 0.0,
            "{step}: {error:e}"
        );
    }
}

#[test]
fn a_probe_on_the_surface_reads_the_side_that_is_asked_for() {
    let maxwell = ball(0.0, 1.0)
        .probe([0.6, 0.0, 0.8])
        .probe([0.0, 0.0, 1.5])
        .tolerance(1e-2);
    let [usual, outside, inside] = [
        maxwell.clone(),
        maxwell.clone().side(None),
        maxwell.side(Some("ball")),
    ]
    .map(|maxwell| {
        solve(&maxwell, 550.0, uniform(1.0), &[gold()], p_wave(DOWN))
            .outputs()
            .probes
            .clone()
    });
    assert_eq!(usual, outside);
    assert_eq!(
        [outside[0].region, inside[0].region, inside[1].region],
        [None, Some(0), None]
    );
    let normal = 0.6 * 3.0 / (gold().epsilon + 2.0);
    assert_close(along(inside[0].field, [0.6, 0.0, 0.8]), normal, 2e-2);
    assert_close(
        along(outside[0].field, [0.6, 0.0, 0.8]),
        gold().epsilon * normal,
        2e-2,
    );
}
