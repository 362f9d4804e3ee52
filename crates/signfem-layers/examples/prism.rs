//! Kretschmann's sensor: light in a prism excites the plasmon on the far face of a gold film.

use std::f64::consts::TAU;

use signfem_layers::{Complex64, Layer, Medium, Polarization, Side, Stack, StackError};

fn main() -> Result<(), StackError> {
    let gold = Layer::new(0.0, 48.0, Medium::new(Complex64::new(-11.7, 1.26)));
    let stack = Stack::new(Medium::new(1.0), Some((0.0, Medium::new(2.25))), &[gold])?;
    let wavenumber = TAU / 633.0;

    println!("degrees  reflectance  |E|² on the gold");
    for degrees in (80..=96).map(|half| f64::from(half) / 2.0) {
        let transverse = 1.5 * degrees.to_radians().sin();
        let wave = stack.wave(wavenumber, Side::Below, Polarization::P, transverse);
        let field = wave.at([0.0, 0.0, 48.0]).electric;
        let intensity: f64 = field.iter().map(Complex64::norm_sqr).sum();
        println!(
            "{degrees:7.1}  {:11.4}  {intensity:8.2}",
            wave.reflectance()
        );
    }

    let rates = stack.emitter(wavenumber, 68.0)?.upright;
    println!(
        "An upright emitter 20 nm above it decays {:.2} times faster, and {:.0}% of that enters the prism.",
        rates.total,
        100.0 * rates.down / rates.total
    );
    Ok(())
}
