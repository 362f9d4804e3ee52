use std::f64::consts::{PI, TAU};

use signfem_maxwell::{Body, Complex64, Layer, Light, Maxwell, Medium, Warning};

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
fn a_backward_wave_is_warned_about() {
    let stack = over(
        Medium::new(1.0),
        &[Layer::new(0.0, 10.0, medium(-0.8, 0.05))],
    );
    let maxwell = Maxwell::new(Body::new()).degree(2).rounds(0);
    let solution = solve(
        &maxwell,
        600.0,
        stack,
        &[],
        Light::emitter([0.0, 0.0, 20.0], DOWN),
    );
    assert!(
        solution
            .outputs()
            .warnings
            .contains(&Warning::BackwardWave { slab: 1 })
    );
}
