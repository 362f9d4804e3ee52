//! The spectrum of a silver-like sphere in water, beside Mie's series.

mod series;

use signfem_maxwell::{
    Body, Complex64, Conditions, Light, Materials, Maxwell, MaxwellError, Medium, Polarization,
    Stack,
};

/// Drude's model, at a wavelength in nm.
fn metal(wavelength: f64) -> Medium {
    let energy = 1239.84 / wavelength;
    Medium::new(4.0 - 81.0 / (energy * Complex64::new(energy, 0.2)))
}

fn main() -> Result<(), MaxwellError> {
    let (radius, water) = (40.0, Medium::new(1.77));
    let (stack, light) = (
        Stack::uniform(water)?,
        Light::wave([1.0, 0.0, -1.0], Polarization::P),
    );
    let wavelengths: Vec<f64> = (38..=60).map(|tens| f64::from(10 * tens)).collect();
    let at = |&wavelength: &f64| {
        Conditions::new(
            wavelength,
            Materials::new(stack.clone(), [metal(wavelength)]),
            light,
        )
    };
    let points: Vec<Conditions> = wavelengths.iter().map(at).collect();

    let sweep = Maxwell::new(Body::new().sphere("ball", 0.0, radius)).sweep(&points)?;

    println!("wavelength  extinction       Mie's     error  estimate");
    let sections = sweep.points.iter().flat_map(|point| &point.cross_sections);
    for (&wavelength, found) in wavelengths.iter().zip(sections) {
        let sphere = series::Sphere {
            shells: vec![(radius, metal(wavelength))],
            host: water,
        };
        let exact: f64 = sphere.cross_sections(wavelength).iter().sum();
        let error = (found.extinction / exact - 1.0).abs();
        println!(
            "{wavelength:10}  {:10.2}  {exact:10.2}  {error:8.1e}  {:8.1e}",
            found.extinction, found.estimate
        );
    }
    Ok(())
}
