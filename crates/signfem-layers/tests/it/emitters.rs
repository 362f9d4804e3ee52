use std::f64::consts::{PI, TAU};

use signfem_layers::{Complex64, Layer, Medium, Stack, StackError};

const K: f64 = TAU / 600.0;

fn over(substrate: impl Into<Complex64>, layers: &[Layer]) -> Stack {
    Stack::new(
        Medium::new(1.0),
        Some((0.0, Medium::new(substrate))),
        layers,
    )
    .unwrap()
}

#[test]
fn a_mirror_acts_as_an_image_dipole() {
    for height in [30.0, 200.0, 1500.0] {
        let (emission, x) = (
            over(-1e14, &[]).emitter(K, height).unwrap(),
            2.0 * K * height,
        );
        let near = x.sin() / x.powi(3) - x.cos() / x.powi(2);
        for (rates, exact) in [
            (emission.upright, 1.0 + 3.0 * near),
            (emission.flat, 1.0 + 1.5 * (near - x.sin() / x)),
        ] {
            assert!((rates.total - exact).abs() < 1e-5, "{rates:?}, {exact}");
            assert!((rates.up - exact).abs() < 1e-5 && rates.down == 0.0);
        }
    }
}

#[test]
fn close_to_a_metal_the_static_image_quenches() {
    let (epsilon, height) = (Complex64::new(-5.0, 2.0), 0.05);
    let emission = over(epsilon, &[]).emitter(K, height).unwrap();
    let exact = 3.0 / 8.0 * ((epsilon - 1.0) / (epsilon + 1.0)).im / (K * height).powi(3);
    assert!((emission.upright.total / exact - 1.0).abs() < 1e-5);
    assert!((emission.flat.total / exact - 0.5).abs() < 1e-5);
}

#[test]
fn with_no_guided_wave_all_power_leaves() {
    let film = Layer::new(0.0, 80.0, Medium::new(1.3).with_mu(1.2));
    for height in [-40.0, 0.5, 30.0, 81.0, 700.0] {
        let emission = over(2.25, &[film]).emitter(K, height).unwrap();
        for rates in [emission.upright, emission.flat] {
            let missing = (rates.total - rates.up - rates.down).abs();
            assert!(
                missing <= rates.error && rates.error < 1e-5,
                "{height}: {rates:?}"
            );
        }
    }
    let alone = Stack::uniform(Medium::new(1.77))
        .unwrap()
        .emitter(K, 3.0)
        .unwrap();
    assert!((alone.flat.total - 1.0).abs() < 1e-12 && (alone.flat.up - 0.5).abs() < 1e-12);
}

#[test]
fn a_lossless_plasmon_takes_the_residue_of_its_pole() {
    let (epsilon, height) = (-4.0_f64, 25.0);
    let decay = (-1.0 / (epsilon + 1.0)).sqrt();
    let exact = 3.0 * PI * (-epsilon).powi(3) * decay.powi(5) / (1.0 - epsilon)
        * (-2.0 * K * height * decay).exp();
    let rates = over(epsilon, &[]).emitter(K, height).unwrap().upright;
    assert!(
        (rates.guided / exact - 1.0).abs() < 1e-7,
        "{rates:?}, {exact}"
    );
}

#[test]
fn guided_power_is_continuous_as_the_loss_vanishes() {
    // Titania guides forward waves, and the thin metal a backward one.
    for (epsilon, thickness) in [(6.0, 120.0), (-0.8, 10.0)] {
        let [lossless, lossy] = [0.0, 1e-5].map(|loss| {
            let film = Layer::new(0.0, thickness, Medium::new(Complex64::new(epsilon, loss)));
            let substrate = if epsilon > 0.0 { 2.25 } else { 1.0 };
            over(Complex64::new(substrate, 1e-3 * loss), &[film])
                .emitter(K, thickness + 10.0)
                .unwrap()
                .flat
        });
        assert!(lossless.guided > 0.3 * lossless.total, "{lossless:?}");
        assert!(
            (lossless.guided / lossy.guided - 1.0).abs() < 1e-3
                && (lossless.down / lossy.down - 1.0).abs() < 1e-3
        );
    }
}

#[test]
fn bad_emitters_are_refused() {
    let stack = over(Complex64::new(2.0, 0.1), &[]);
    assert_eq!(stack.emitter(K, -1.0), Err(StackError::LossyEmitter));
    assert_eq!(stack.emitter(K, 0.0), Err(StackError::EmitterOnInterface));
    assert_eq!(stack.emitter(0.0, 1.0), Err(StackError::Wavenumber));
}
