use signfem_maxwell::{
    Body, Conditions, Context, Light, Materials, Maxwell, MaxwellError, Medium, Side, Stack,
    StackError,
};

use crate::support::*;

fn refusal(maxwell: Maxwell<'_>, stack: Stack, light: Light) -> MaxwellError {
    maxwell
        .solve(&Conditions::new(
            550.0,
            Materials::new(stack, [gold()]),
            light,
        ))
        .unwrap_err()
}

#[test]
fn bad_light_is_refused() {
    let on_metal = |light| refusal(ball(45.0, 40.0), over(gold(), &[]), light);
    assert_eq!(
        on_metal(Light::Wave {
            direction: DOWN,
            polarization: [1.0, 0.0, 1.0].map(Into::into)
        }),
        MaxwellError::Polarization
    );
    assert_eq!(
        on_metal(p_wave([0.0, 0.0, 1.0])),
        MaxwellError::Opaque(Side::Below)
    );
    assert_eq!(on_metal(p_wave([1.0, 0.0, 0.0])), MaxwellError::Grazing);
    assert!(matches!(
        on_metal(p_wave([0.0; 3])),
        MaxwellError::Value {
            name: "the direction",
            ..
        }
    ));
    assert_eq!(on_metal(Light::Average), MaxwellError::Average);
    for (height, error) in [
        (45.0, StackError::LossyEmitter),
        (-9.0, StackError::LossyEmitter),
        (85.0, StackError::EmitterOnInterface),
        (0.0, StackError::EmitterOnInterface),
    ] {
        assert_eq!(
            on_metal(Light::emitter([0.0, 0.0, height], DOWN)),
            error.into()
        );
    }
}

#[test]
fn bad_bodies_and_options_are_refused() {
    let in_air = |maxwell| refusal(maxwell, uniform(1.0), p_wave(DOWN));
    for radius in [0.0, -1.0, f64::NAN, 1e300] {
        assert_eq!(
            in_air(ball(0.0, radius)),
            MaxwellError::Shape("ball".to_owned())
        );
    }
    assert_eq!(
        in_air(Maxwell::new(Body::new())),
        MaxwellError::MediumCount {
            regions: 0,
            media: 1
        }
    );
    for maxwell in [
        ball(0.0, 9.0).tolerance(0.0),
        ball(0.0, 9.0).size(-1.0),
        ball(0.0, 9.0).probe([f64::NAN; 3]),
    ] {
        assert!(matches!(in_air(maxwell), MaxwellError::Value { .. }));
    }
    assert!(matches!(
        in_air(ball(0.0, 9.0).degree(9)),
        MaxwellError::Space(_)
    ));
    assert!(matches!(
        in_air(ball(0.0, 1e-9)),
        MaxwellError::TooSmall { .. }
    ));
    assert_eq!(
        in_air(ball(0.0, 9.0).side(Some("rod"))),
        MaxwellError::UnknownRegion("rod".to_owned())
    );
    let tilted = Maxwell::new(Body::about([0.0; 3], [1.0, 0.0, 1.0]).sphere("ball", 90.0, 9.0));
    assert_eq!(
        refusal(tilted, over(gold(), &[]), p_wave(DOWN)),
        MaxwellError::TiltedAxis
    );
    let points = [uniform(1.0), over(Medium::new(2.0), &[])]
        .map(|stack| Conditions::new(500.0, Materials::new(stack, [gold()]), p_wave(DOWN)));
    assert_eq!(
        ball(20.0, 9.0).sweep(&points),
        Err(MaxwellError::UnlikePoints)
    );
}

#[test]
fn what_does_not_fit_is_refused_at_once() {
    let small = Context::new(&(), Some(1 << 20));
    for maxwell in [
        ball(0.0, 2e6),
        ball(0.0, 40.0).probe([1e30, 0.0, 0.0]),
        ball(0.0, 40.0).size(1e-3),
        ball(0.0, 40.0).context(small),
    ] {
        assert!(matches!(
            refusal(maxwell, uniform(1.0), p_wave(DOWN)),
            MaxwellError::TooLarge { .. }
        ));
    }
}

#[test]
fn a_region_sunk_in_a_perfect_conductor_is_refused() {
    let stack = over(Medium::new(-1e14), &[]);
    assert_eq!(
        refusal(ball(0.0, 40.0), stack, p_wave(DOWN)),
        MaxwellError::Background
    );
}
