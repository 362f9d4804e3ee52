use std::f64::consts::{PI, TAU};

use signfem_maxwell::{
    Body, Complex64, Conditions, Layer, Light, Materials, Maxwell, MaxwellError, Medium, Warning,
};

use crate::mie::series::{Sphere, riccati};
use crate::support::*;

#[test]
fn beside_a_sphere_the_rates_are_mies() {
    let (sphere, y) = (
        Sphere::solid(40.0, gold(), 1.77),
        TAU / 550.0 * 1.77_f64.sqrt() * 52.0,
    );
    // The total and the radiative rate, for a moment along the radius and one across it.
    let mut exact = [[1.0, 0.0]; 2];
    for l in 1..45 {
        let ([a, b], [regular, outgoing]) =
            (sphere.coefficients(l, 550.0.into()), riccati(l, y.into()));
        let weight = (2 * l + 1) as f64 / (y * y);
        for (kind, weight, coefficient, slope) in [
            (0, 1.5 * weight * (l * (l + 1)) as f64 / (y * y), a, 0),
            (1, 0.75 * weight, b, 0),
            (1, 0.75 * weight, a, 1),
        ] {
            exact[kind][0] -= weight * (coefficient * outgoing[slope] * outgoing[slope]).re;
            exact[kind][1] += weight * (regular[slope] - coefficient * outgoing[slope]).norm_sqr();
        }
    }
    let light = Light::Emitter {
        position: [0.0, 0.0, 52.0],
        moment: [2.0.into(), Complex64::new(0.0, 2.0), Complex64::I],
    };
    let solution = ball(0.0, 40.0)
        .solve(&sphere.conditions(550.0, light))
        .unwrap();
    let decay = solution.outputs().decay.as_ref().unwrap();
    assert!(decay.estimate < 1e-3);
    assert_close(
        decay.total,
        (exact[0][0] + 8.0 * exact[1][0]) / 9.0,
        decay.estimate,
    );
    assert_close(
        decay.radiative,
        (exact[0][1] + 8.0 * exact[1][1]) / 9.0,
        decay.estimate,
    );
    assert_close(
        decay.radiative + decay.nonradiative,
        decay.total,
        decay.estimate,
    );
}

#[test]
fn alone_it_has_a_dipoles_field_near_and_far() {
    let (n, k) = (1.5, TAU / 500.0 * 1.5);
    let maxwell = Maxwell::new(Body::new()).covering([200.0, 0.0, 200.0]);
    let solution = solve(
        &maxwell,
        500.0,
        uniform(n * n),
        &[],
        Light::emitter([0.0; 3], [1.0, 0.0, 0.0]),
    );
    assert_close(solution.outputs().decay.as_ref().unwrap().total, 1.0, 1e-4);
    for r in [0.5, 15.0, 200.0] {
        let (fields, wave) = (
            solution.fields([0.0, 0.6 * r, 0.8 * r]).unwrap(),
            Complex64::cis(k * r) / (4.0 * PI * n * n * r),
        );
        assert_close(
            fields.electric[0],
            wave * Complex64::new(k * k - 1.0 / (r * r), k / r),
            1e-3,
        );
        assert_close(
            fields.magnetic[1],
            0.8 * n * wave * Complex64::new(k * k, k / r),
            1e-3,
        );
    }
}

#[test]
fn in_a_bare_stack_the_rates_are_sommerfelds() {
    let glass = Medium::new(2.25);
    let stacks = [
        (over(medium(-15.0, 0.5), &[]), 20.0),
        (
            over(glass, &[Layer::new(0.0, 120.0, Medium::new(6.0))]),
            100.0,
        ),
        (
            over(glass, &[Layer::new(0.0, 30.0, medium(-9.4, 1.5))]),
            45.0,
        ),
    ];
    for (stack, height) in stacks {
        let exact = stack.emitter(TAU / 600.0, height).unwrap();
        let solution = solve(
            &Maxwell::new(Body::new()),
            600.0,
            stack,
            &[],
            Light::emitter([0.0, 0.0, height], [1.0, 0.0, 1.0]),
        );
        let decay = solution.outputs().decay.as_ref().unwrap();
        assert!(solution.outputs().warnings.is_empty());
        assert_close(
            decay.total,
            exact.flat.total.midpoint(exact.upright.total),
            decay.estimate,
        );
        let guided = exact.flat.guided.midpoint(exact.upright.guided);
        assert!(
            (decay.nonradiative - guided).abs() < decay.estimate * decay.total
                && guided > 0.1 * decay.total
        );
        assert_close(
            decay.radiative_up,
            exact.flat.up.midpoint(exact.upright.up),
            1e-5,
        );
        assert_close(
            decay.radiative_down,
            exact.flat.down.midpoint(exact.upright.down),
            1e-5,
        );
    }
}

#[test]
fn a_backward_wave_is_right_or_warned_about() {
    let film = |loss| {
        over(
            Medium::new(1.0),
            &[Layer::new(0.0, 20.0, medium(-0.8, loss))],
        )
    };
    let under = |maxwell: Maxwell<'_>, loss| {
        let light = Light::emitter([0.0, 0.0, 35.0], DOWN);
        solve(&maxwell, 600.0, film(loss), &[], light)
            .outputs()
            .clone()
    };
    for loss in [0.04, 0.1] {
        let outputs = under(Maxwell::new(Body::new()).tolerance(1e-2), loss);
        let (decay, exact) = (
            outputs.decay.unwrap(),
            film(loss).emitter(TAU / 600.0, 35.0).unwrap(),
        );
        assert!(film(loss).backward_waves(TAU / 600.0, 1.0) > 0 && outputs.warnings.is_empty());
        assert_close(decay.total, exact.upright.total, decay.estimate);
    }
    let outputs = under(Maxwell::new(Body::new()).degree(2).rounds(0), 0.005);
    assert!(
        outputs
            .warnings
            .contains(&Warning::BackwardWave { slab: 1 })
    );
}

#[test]
fn off_the_axis_it_has_the_rates_and_the_field_that_it_has_on_it() {
    let (position, moment) = ([24.0, 32.0, 30.0], [1.0, -2.0, 0.5]);
    let [on, off] = [position, [0.0, 0.0, 1.0]].map(|axis| {
        let maxwell = Maxwell::new(Body::about([0.0; 3], axis).sphere("ball", 0.0, 30.0))
            .tolerance(5e-3)
            .probe([-20.0, 5.0, -35.0]);
        let at = |wavelength| {
            Conditions::new(
                wavelength,
                Materials::new(uniform(1.77), [gold()]),
                Light::emitter(position, moment),
            )
        };
        maxwell
            .sweep(&[550.0, 600.0].map(at))
            .unwrap()
            .points
            .remove(0)
    });
    let (exact, found) = (on.decay.unwrap(), off.decay.unwrap());
    assert!(off.warnings.is_empty());
    assert_close(found.total, exact.total, found.estimate);
    assert_close(found.nonradiative, exact.nonradiative, found.estimate);
    assert_close(found.radiative_up, exact.radiative_up, found.estimate);
    assert!(
        distance(off.probes[0].field, on.probes[0].field)
            < off.probes[0].estimate * length(on.probes[0].field)
    );
}

#[test]
fn a_probe_on_the_emitters_circle_is_refused() {
    let light = Light::emitter([40.0, 0.0, 0.0], DOWN);
    let refusal = ball(0.0, 30.0)
        .probe([0.0, 40.0, 0.0])
        .solve(&Sphere::solid(30.0, gold(), 1.0).conditions(550.0, light));
    assert_eq!(refusal.unwrap_err(), MaxwellError::EmitterOffAxis);
}

#[test]
fn off_the_axis_a_mirror_quenches_it_as_anywhere() {
    let stack = over(medium(-8.0, 2.0), &[]);
    let exact = stack.emitter(TAU / 600.0, 20.0).unwrap();
    let light = Light::RandomEmitter {
        position: [0.0, 30.0, 20.0],
    };
    let solution = solve(
        &Maxwell::new(Body::new()).tolerance(3e-3),
        600.0,
        stack,
        &[],
        light,
    );
    let decay = solution.outputs().decay.as_ref().unwrap();
    assert_close(
        decay.total,
        (exact.upright.total + 2.0 * exact.flat.total) / 3.0,
        decay.estimate,
    );
    assert_close(
        decay.radiative,
        (exact.upright.up + 2.0 * exact.flat.up) / 3.0,
        decay.estimate,
    );
}
