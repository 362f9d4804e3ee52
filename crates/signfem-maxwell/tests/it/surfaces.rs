use signfem_maxwell::{Body, Conditions, Light, Materials, Maxwell, MaxwellError, Medium, Warning};

use crate::support::*;

/// Outside a small sphere, |E|² = across + (along − across) cos² θ, where θ is the angle to the incident E.
#[test]
fn a_small_sphere_has_the_static_means_under_any_light() {
    let points = |light| {
        [gold(), medium(-9.0, 1.0)]
            .map(|metal| Conditions::new(550.0, Materials::new(uniform(1.77), [metal]), light))
    };
    let maxwell = ball(0.0, 0.5).surface("ball").tolerance(1e-2);
    let oblique = [0.6, 0.0, -0.8];
    let sweep = maxwell.sweep(&points(p_wave(oblique))).unwrap();
    let mean = maxwell.solve(&points(Light::Average)[0]).unwrap();
    let across = (3.0 * 1.77 / (gold().epsilon + 2.0 * 1.77)).norm_sqr();
    let along = across * (gold().epsilon / 1.77).norm_sqr();
    for outputs in [&sweep.points[0], mean.outputs()] {
        let (surface, excess) = (outputs.surface.unwrap(), along - across);
        let largest = surface.largest.unwrap();
        assert!(outputs.estimate() < 1e-2 && outputs.warnings.is_empty());
        assert_close(surface.intensity, across + excess / 3.0, surface.estimate);
        assert_close(
            surface.intensity_squared,
            across * across + 2.0 * across * excess / 3.0 + excess * excess / 5.0,
            surface.estimate,
        );
        assert_close(largest.value, along.sqrt(), largest.estimate);
    }
    let [x, _, z] = sweep.points[0].surface.unwrap().largest.unwrap().place;
    assert_close((0.8 * x + 0.6 * z).abs(), 0.5, 1e-3);
}

#[test]
fn the_largest_field_on_glass_is_a_probes_there() {
    let maxwell = ball(50.0, 45.0).tolerance(1e-2);
    let under = |maxwell: &Maxwell<'_>| {
        solve(
            maxwell,
            550.0,
            over(Medium::new(2.25), &[]),
            &[gold()],
            p_wave([0.6, 0.3, -0.6]),
        )
    };
    let largest = under(&maxwell.clone().surface("ball"))
        .outputs()
        .surface
        .unwrap()
        .largest
        .unwrap();
    let probe = under(&maxwell.probe(largest.place)).outputs().probes[0];
    assert_close(
        largest.value,
        length(probe.field),
        largest.estimate + probe.estimate,
    );
}

#[test]
fn a_sharp_or_hidden_surface_says_so() {
    let disc = Maxwell::new(Body::new().cylinder("disc", [0.0, 20.0], 30.0))
        .surface("disc")
        .tolerance(3e-2);
    let solution = solve(
        &disc,
        600.0,
        uniform(1.0),
        &[Medium::new(4.0)],
        p_wave(DOWN),
    );
    assert!(solution.outputs().surface.unwrap().largest.is_none());
    assert!(matches!(
        solution.outputs().warnings[..],
        [Warning::SharpSurface { .. }]
    ));
    let emitting = Conditions::new(
        600.0,
        Materials::new(uniform(1.0), [gold()]),
        Light::emitter([0.0, 0.0, 50.0], DOWN),
    );
    assert_eq!(
        disc.solve(&emitting).unwrap_err(),
        MaxwellError::SurfaceWithoutWave
    );
    let hidden = Maxwell::new(
        Body::new()
            .sphere("core", 0.0, 10.0)
            .sphere("shell", 0.0, 20.0),
    )
    .surface("core");
    assert!(
        hidden
            .solve(&Conditions::new(
                600.0,
                Materials::new(uniform(1.0), [gold(); 2]),
                p_wave(DOWN)
            ))
            .is_err()
    );
}

#[test]
fn the_charge_on_a_small_sphere_goes_as_a_cosine() {
    let maxwell = Maxwell::new(Body::about([0.0; 3], [1.0, 2.0, 2.0]).sphere("ball", 0.0, 0.5));
    let solution = solve(&maxwell, 550.0, uniform(1.0), &[gold()], p_wave(DOWN));
    let (most, field) = (
        3.0 * (gold().epsilon - 1.0) / (gold().epsilon + 2.0),
        solution.fields([0.0; 3]).unwrap().electric[0].re.signum(),
    );
    let sign = field * (3.0 / (gold().epsilon + 2.0)).re.signum();
    let charges = solution.field().surface_charge([0.0, 1.0, 0.0]).concat();
    assert!(charges.len() > 20);
    for charge in charges {
        assert!(
            (charge.density - sign * most * charge.point[0] / 0.5).norm() < 2e-3 * most.norm(),
            "{charge:?}"
        );
    }
}
