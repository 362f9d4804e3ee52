use std::f64::consts::{PI, TAU};

use signfem_maxwell::{
    Body, Complex64, Conditions, Electron, Light, Materials, Maxwell, MaxwellError, Medium,
};

use crate::mie::series::Sphere;
use crate::support::*;

const FINE_STRUCTURE: f64 = 1.0 / 137.035_999;

fn beam(energy: f64, position: [f64; 2], width: f64) -> Light {
    Light::Electron {
        energy,
        position,
        width,
    }
}

fn speed(energy: f64) -> f64 {
    (1.0 - (1.0 + energy / 510.998_95).powi(-2)).sqrt()
}

fn macdonald(order: usize, x: f64) -> f64 {
    let term = |t: f64| (-x * t.cosh()).exp() * (order as f64 * t).cosh();
    0.02 * (term(0.0) / 2.0
        + (1..600)
            .map(|step| term(0.02 * f64::from(step)))
            .sum::<f64>())
}

/// The loss and the photons beside a sphere in vacuum, from the multipoles of the electron's field.
///
/// That is a sum of evanescent waves, whose angle has the cosine c/v.
pub fn multipole_series(sphere: &Sphere, wavelength: f64, energy: f64, distance: f64) -> [f64; 2] {
    let (cosine, mut sums) = (speed(energy).recip(), [0.0; 2]);
    let sine = (cosine * cosine - 1.0).sqrt();
    for order in 0..18_usize {
        let (m, weight) = (
            order as f64,
            macdonald(order, TAU / wavelength * sine * distance).powi(2),
        );
        // Legendre's functions, with the norm of Yₗₘ.
        let mut value = (1..=order).fold((4.0 * PI).sqrt().recip(), |value, m| {
            value * sine * (1.0 + 0.5 / m as f64).sqrt()
        });
        let (mut below, step) = (0.0, |l: f64| {
            ((l * l - m * m) / (4.0 * l * l - 1.0)).abs().sqrt()
        });
        for degree in order..18 {
            let l = degree as f64;
            if degree > 0 {
                let slope = l * cosine * value - (2.0 * l + 1.0) * step(l) * below;
                for (coefficient, factor) in sphere
                    .coefficients(degree, wavelength.into())
                    .into_iter()
                    .zip([slope, m * value])
                {
                    let weight = 16.0 * FINE_STRUCTURE * weight * factor * factor / (l * (l + 1.0))
                        * if order == 0 { 1.0 } else { 2.0 };
                    sums = [
                        sums[0] + weight * coefficient.re,
                        sums[1] + weight * coefficient.norm_sqr(),
                    ];
                }
            }
            (below, value) = (value, (cosine * value - step(l) * below) / step(l + 1.0));
        }
    }
    sums
}

#[test]
fn beside_a_sphere_a_map_and_a_spectrum_are_the_multipole_series() {
    let sphere = Sphere::solid(30.0, medium(-2.4, 0.25), 1.0);
    let map = [[30.0, 40.0], [-50.0, 0.0], [0.0, 120.0]].map(|position| (360.0, 200.0, position));
    let spectrum = [340.0, 360.0, 400.0].map(|wavelength| (wavelength, 60.0, [70.0, 0.0]));
    for points in [map, spectrum] {
        let conditions = points.map(|(wavelength, energy, position)| {
            sphere.conditions(wavelength, beam(energy, position, 0.0))
        });
        let sweep = ball(0.0, 30.0).tolerance(3e-3).sweep(&conditions).unwrap();
        for ((wavelength, energy, [x, y]), outputs) in points.into_iter().zip(sweep.points) {
            let (
                Electron {
                    loss,
                    photons,
                    estimate,
                    ..
                },
                exact,
            ) = (
                outputs.electron.unwrap(),
                multipole_series(&sphere, wavelength, energy, x.hypot(y)),
            );
            assert!(estimate < 3e-3);
            assert_close(loss, exact[0], estimate);
            assert_close(photons, exact[1], estimate);
        }
    }
}

/// Halving a narrow beam's width adds the bulk's loss for the momenta of one octave.
#[test]
fn through_a_sphere_the_loss_grows_with_the_logarithm_of_the_cut_off() {
    let epsilon = Complex64::new(2.0, 1.5);
    let [widest, wide, narrow] = [2.0, 1.0, 0.5].map(|width| {
        let solution = solve(
            &ball(0.0, 20.0).tolerance(1e-2),
            2000.0,
            uniform(1.0),
            &[Medium::new(epsilon)],
            beam(100.0, [0.0; 2], width),
        );
        solution.outputs().electron.unwrap().loss
    });
    let for_each_length = 2.0 * FINE_STRUCTURE / (PI * speed(100.0).powi(2)) * TAU / 2000.0
        * -epsilon.inv().im
        * 2.0_f64.ln();
    // The surface's part of that goes as the width.
    assert_close(
        2.0 * (narrow - wide) - (wide - widest),
        40.0 * for_each_length,
        0.02,
    );
}

#[test]
fn off_the_axis_a_wide_beam_loses_what_it_does_on_it() {
    let under = |body: Body, position| {
        let maxwell = Maxwell::new(body.sphere("ball", 0.0, 10.0))
            .tolerance(1e-2)
            .probe([3.0, 12.0, 5.0]);
        solve(
            &maxwell,
            500.0,
            uniform(1.2),
            &[gold()],
            beam(100.0, position, 4.0),
        )
        .outputs()
        .clone()
    };
    // On the axis there is one order, and so near to it there are several. A reversed axis changes nothing either.
    let [on, off] = [
        under(Body::new(), [0.0; 2]),
        under(Body::about([0.0; 3], DOWN), [0.01, 0.0]),
    ];
    assert_close(off.electron.unwrap().loss, on.electron.unwrap().loss, 1e-3);
    assert!(distance(off.probes[0].field, on.probes[0].field) < 1e-2 * length(on.probes[0].field));
    // Seven widths from the surface, the two forms of the beam's field meet.
    let [near, far] = [37.9, 38.1].map(|x| under(Body::new(), [x, 0.0]).electron.unwrap().loss);
    assert!((1.005..1.03).contains(&(near / far)), "{near}, {far}");
}

#[test]
fn what_has_no_finite_loss_is_refused() {
    let refusal = |maxwell: Maxwell<'_>, stack, light| {
        maxwell
            .solve(&Conditions::new(
                500.0,
                Materials::new(stack, [gold()]),
                light,
            ))
            .unwrap_err()
    };
    let (beside, lying) = (
        beam(200.0, [50.0, 0.0], 0.0),
        Maxwell::new(Body::about([0.0; 3], [1.0, 0.0, 0.0]).sphere("ball", 0.0, 9.0)),
    );
    assert_eq!(
        refusal(ball(0.0, 30.0), uniform(2.25), beside),
        MaxwellError::Cherenkov
    );
    assert_eq!(
        refusal(ball(40.0, 30.0), over(gold(), &[]), beside),
        MaxwellError::ElectronMedium
    );
    assert_eq!(
        refusal(ball(0.0, 60.0), uniform(1.0), beside),
        MaxwellError::ElectronThrough
    );
    assert_eq!(
        refusal(ball(0.0, 49.9), uniform(1.0), beside),
        MaxwellError::NarrowBeam
    );
    assert_eq!(
        refusal(ball(0.0, 49.9999), uniform(1.0), beside),
        MaxwellError::NarrowBeam
    );
    assert_eq!(
        refusal(lying, uniform(1.0), beside),
        MaxwellError::ElectronAcrossAxis
    );
    assert!(matches!(
        refusal(ball(0.0, 30.0), uniform(1.0), beam(0.0, [50.0, 0.0], 0.0)),
        MaxwellError::Value { .. }
    ));
}

/// It takes orders whose far field underflows.
#[test]
fn a_beam_may_graze_the_surface() {
    let maxwell = ball(0.0, 5.0).degree(1).tolerance(0.05).rounds(1);
    let [grazing, passing] = [5.1, 6.0].map(|x| {
        solve(
            &maxwell,
            500.0,
            uniform(1.0),
            &[gold()],
            beam(100.0, [x, 0.0], 0.0),
        )
    });
    assert!(
        grazing.effort().orders.len() > 60 && grazing.effort().meshes == 2,
        "{:?}",
        grazing.effort()
    );
    assert!(grazing.outputs().electron.unwrap().loss > passing.outputs().electron.unwrap().loss);
}
