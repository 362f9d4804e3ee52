use std::f64::consts::TAU;

use signfem_layers::Polarization::{P, S};
use signfem_layers::Side::{Above, Below};
use signfem_layers::{Complex64, Layer, Medium, Stack, StackError};

const K: f64 = TAU / 600.0;
const GOLD: Complex64 = Complex64::new(-9.4, 1.5);

fn on_glass(layers: &[Layer]) -> Stack {
    Stack::new(Medium::new(1.0), Some((0.0, Medium::new(2.25))), layers).unwrap()
}

/// With a gap, a magnetic film and a metal.
fn mixed(loss: f64) -> Stack {
    on_glass(&[
        Layer::new(150.0, 170.0, Medium::new(Complex64::new(-6.0, loss))),
        Layer::new(
            0.0,
            90.0,
            Medium::new(4.0).with_mu(Complex64::new(1.4, loss)),
        ),
    ])
}

#[track_caller]
fn assert_near(found: Complex64, exact: Complex64, tolerance: f64) {
    assert!(
        (found - exact).norm() <= tolerance,
        "{found} is not {exact}"
    );
}

#[test]
fn one_interface_has_fresnels_amplitudes() {
    for (from, n, other) in [(Above, 1.0, 1.5), (Below, 1.5, 1.0_f64)] {
        for sine in [0.0, 0.3, 0.66, 0.9_f64] {
            let cosine = (1.0 - sine * sine).sqrt();
            let refracted = Complex64::from(1.0 - (n * sine / other).powi(2)).sqrt();
            let [s, p] = [S, P].map(|kind| on_glass(&[]).wave(K, from, kind, n * sine));
            let (for_s, for_p) = (
                n * cosine + other * refracted,
                other * cosine + n * refracted,
            );
            assert_near(
                s.reflection(),
                (n * cosine - other * refracted) / for_s,
                1e-14,
            );
            assert_near(
                p.reflection(),
                (other * cosine - n * refracted) / for_p,
                1e-14,
            );
            assert_near(s.transmission(), 2.0 * n * cosine / for_s, 1e-14);
            assert_near(p.transmission(), 2.0 * n * cosine / for_p, 1e-14);
        }
    }
}

#[test]
fn a_film_has_airys_sum_at_complex_wavenumbers_too() {
    for wavenumber in [K.into(), Complex64::new(K, -0.2 * K)] {
        for epsilon in [GOLD, 6.0.into()] {
            let normals = [1.0.into(), epsilon, 2.25.into()]
                .map(|epsilon: Complex64| (epsilon - 0.25).sqrt());
            let [upper, lower] =
                [0, 1].map(|i| (normals[i] - normals[i + 1]) / (normals[i] + normals[i + 1]));
            let phase = (Complex64::I * wavenumber * normals[1] * 40.0).exp();
            let echoes = 1.0 + upper * lower * phase * phase;
            let wave = on_glass(&[Layer::new(0.0, 40.0, Medium::new(epsilon))])
                .wave(wavenumber, Above, S, 0.5);
            assert_near(
                wave.reflection(),
                (upper + lower * phase * phase) / echoes,
                1e-14,
            );
            assert_near(
                wave.transmission(),
                (1.0 + upper) * (1.0 + lower) * phase / echoes,
                1e-14,
            );
        }
    }
}

#[test]
fn the_incident_wave_has_its_phase_at_the_origin() {
    let host = Medium::new(2.0).with_mu(2.0);
    for layers in [&[][..], &[Layer::new(70.0, 200.0, host)]] {
        let stack = Stack::new(host, None, layers).unwrap();
        for (from, [x, z]) in [
            (Above, [0.6, -0.8]),
            (Below, [0.6, 0.8]),
            (Above, [1.0, 0.0]),
        ] {
            for height in [-50.0, 100.0, 300.0] {
                let phase = Complex64::cis(2.0 * K * (30.0 * x + height * z));
                let field = stack
                    .wave(K, from, P, 2.0 * x)
                    .at([30.0, 5.0, height])
                    .electric;
                assert_near(field[0], -z * phase, 1e-13);
                assert_near(field[2], x * phase, 1e-13);
            }
        }
    }
}

#[test]
fn fields_satisfy_maxwells_equations_and_the_jump_conditions() {
    let stack = mixed(0.4);
    // At 1 the gap and the host are at their critical angle.
    for (from, transverse) in [(Above, 0.7), (Below, 0.7), (Below, 1.0), (Below, 1.3)] {
        for wave in [S, P].map(|kind| stack.wave(K, from, kind, transverse)) {
            for z in [-30.0, 40.0, 120.0, 160.0, 250.0] {
                let (medium, here) = (stack.media()[stack.slab(z)], wave.at([10.0, 0.0, z]));
                let curl = |part: fn(signfem_layers::Fields) -> [Complex64; 3]| {
                    let slope = |[x, dz]: [f64; 2], i: usize| {
                        (part(wave.at([10.0 + x, 0.0, z + dz]))[i]
                            - part(wave.at([10.0 - x, 0.0, z - dz]))[i])
                            / 2e-3
                    };
                    let (x, z) = ([1e-3, 0.0], [0.0, 1e-3]);
                    [-slope(z, 1), slope(z, 0) - slope(x, 2), slope(x, 1)]
                        .map(|part| part / (Complex64::I * K))
                };
                for i in 0..3 {
                    assert_near(curl(|f| f.electric)[i], medium.mu * here.magnetic[i], 1e-7);
                    assert_near(
                        curl(|f| f.magnetic)[i],
                        -medium.epsilon * here.electric[i],
                        1e-7,
                    );
                }
            }
            for (slab, &z) in stack.interfaces().iter().enumerate() {
                let [below, above] = [slab, slab + 1].map(|slab| wave.in_slab(slab, z));
                for i in 0..2 {
                    assert_near(below.electric[i], above.electric[i], 1e-13);
                    assert_near(below.magnetic[i], above.magnetic[i], 1e-13);
                }
            }
        }
    }
}

#[test]
fn power_is_kept_and_transmission_is_reciprocal() {
    for kind in [S, P] {
        for transverse in [0.0, 0.5, 0.99, 1.0, 1.4] {
            let wave = mixed(0.0).wave(K, Below, kind, transverse);
            assert!((wave.reflectance() + wave.transmittance() - 1.0).abs() < 1e-13);
        }
        let [down, up] = [Above, Below].map(|from| mixed(0.4).wave(K, from, kind, 0.8));
        assert!((down.transmittance() / up.transmittance() - 1.0).abs() < 1e-13);
        assert!(down.reflectance() + down.transmittance() < 0.99);
    }
}

#[test]
fn a_thick_metal_reflects_as_a_half_space_does() {
    let bulk = Stack::new(Medium::new(1.0), Some((0.0, Medium::new(GOLD))), &[]).unwrap();
    for thickness in [1e4, 1e9] {
        let film = Stack::new(
            Medium::new(1.0),
            None,
            &[Layer::new(-thickness, 0.0, Medium::new(GOLD))],
        )
        .unwrap();
        let [thick, bulk] = [&film, &bulk].map(|stack| stack.wave(K, Above, P, 0.6));
        assert_near(thick.reflection(), bulk.reflection(), 1e-14);
        assert!(thick.transmittance() < 1e-200);
        for z in [-20.0, -5e3, -2e9] {
            assert_near(
                thick.at([0.0, 0.0, z]).electric[0],
                bulk.at([0.0, 0.0, z]).electric[0],
                1e-14,
            );
        }
    }
}

#[test]
fn a_matched_negative_index_reflects_nothing() {
    let stack = Stack::new(
        Medium::new(1.0),
        Some((0.0, Medium::new(-1.0).with_mu(-1.0))),
        &[],
    )
    .unwrap();
    let wave = stack.wave(K, Above, S, 0.6);
    assert!(wave.reflectance() < 1e-28 && (wave.transmittance() - 1.0).abs() < 1e-14);
}

#[test]
fn bad_stacks_are_refused() {
    let (air, film) = (Medium::new(1.0), |bottom, top| {
        Layer::new(bottom, top, Medium::new(2.0))
    });
    let refusal = |layers: &[Layer]| Stack::new(air, Some((0.0, air)), layers).unwrap_err();
    assert_eq!(
        refusal(&[film(5.0, 9.0), film(0.0, 6.0)]),
        StackError::Overlap([0, 1])
    );
    assert_eq!(refusal(&[film(-1.0, 6.0)]), StackError::InSubstrate(0));
    assert_eq!(refusal(&[film(1.0, f64::NAN)]), StackError::Height);
    assert_eq!(Stack::uniform(Medium::new(0.0)), Err(StackError::Medium));
    assert_eq!(
        on_glass(&[film(0.0, 0.1 + 0.2), film(0.3, 1.0)])
            .media()
            .len(),
        4
    );
}

#[test]
fn a_thin_weak_metal_has_a_backward_wave_at_the_static_pole() {
    let film = |epsilon, thickness| {
        Stack::new(
            Medium::new(1.0),
            None,
            &[Layer::new(0.0, thickness, Medium::new(epsilon))],
        )
        .unwrap()
    };
    for loss in [1e-4, 0.01, 0.1] {
        // k_x d = ln((1 − ε)/(1 + ε)).
        let epsilon = Complex64::new(-0.8, loss);
        let pole = ((1.0 - epsilon) / (1.0 + epsilon)).ln();
        let counts = [0.97, 1.03]
            .map(|share| film(epsilon, 2.0).backward_waves(K, -share * pole.im / pole.re));
        assert_eq!(counts, [0, 1]);
    }
    assert_eq!(film((-0.8).into(), 2.0).backward_waves(K, 1e-3), 1);
    // Forward waves lie as near to the axis, and in a thick film two of them lie together.
    for (epsilon, thickness) in [
        (GOLD, 30.0),
        (GOLD, 1e4),
        ((-9.0).into(), 200.0),
        ((-9.0).into(), 1e4),
        (6.0.into(), 5e3),
    ] {
        assert_eq!(film(epsilon, thickness).backward_waves(K, 1.0), 0);
    }
    assert_eq!(mixed(0.0).backward_waves(K, 1.0), 0);
}
