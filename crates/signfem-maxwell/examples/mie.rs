//! The spectrum of a silver-like sphere in water, beside Mie's series.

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

/// Mie's series for a sphere of concentric shells. The tests use it too.
pub(crate) mod series {
    use std::f64::consts::TAU;

    use signfem_maxwell::{Complex64, Medium};

    /// The shells from the core outwards, each with its outer radius, in a host.
    pub struct Sphere {
        pub shells: Vec<(f64, Medium)>,
        pub host: Medium,
    }

    /// Riccati's ψ = x jₗ(x) and ξ = x hₗ(x), each with its slope.
    pub fn riccati(l: usize, x: Complex64) -> [[Complex64; 2]; 2] {
        let (mut below, mut outgoing) = (
            (Complex64::I * x).exp(),
            -Complex64::I * (Complex64::I * x).exp(),
        );
        for n in 0..l {
            (below, outgoing) = (outgoing, (2 * n + 1) as f64 / x * outgoing - below);
        }
        let slope = below - l as f64 / x * outgoing;
        // ψ′/ψ is stable downwards, and the Wronskian ψ ξ′ − ψ′ ξ = i gives ψ.
        let orders = (l + 1..l + 40 + 2 * x.norm() as usize).rev();
        let ratio = orders.fold(Complex64::ZERO, |ratio, n| {
            n as f64 / x - (ratio + n as f64 / x).inv()
        });
        let regular = Complex64::I * (slope - ratio * outgoing).finv();
        [[regular, ratio * regular], [outgoing, slope]]
    }

    impl Sphere {
        /// The electric aₗ and the magnetic bₗ, at a wavelength that may be complex.
        pub fn coefficients(&self, l: usize, wavelength: Complex64) -> [Complex64; 2] {
            [|medium: Medium| medium.epsilon, |medium: Medium| medium.mu].map(|weight| {
                let outside = self
                    .shells
                    .iter()
                    .skip(1)
                    .map(|shell| shell.1)
                    .chain([self.host]);
                // In each shell the field is ψ − c ξ. Its logarithmic slope over the weight is continuous.
                (self.shells.iter().zip(outside)).fold(
                    Complex64::ZERO,
                    |c, (&(radius, inner), outer)| {
                        let at =
                            |medium: Medium| riccati(l, TAU / wavelength * medium.index() * radius);
                        let [regular, outgoing] = at(inner);
                        let slope =
                            (regular[1] - c * outgoing[1]).fdiv(regular[0] - c * outgoing[0]);
                        let slope =
                            slope * inner.index() / weight(inner) * weight(outer) / outer.index();
                        let [regular, outgoing] = at(outer);
                        (regular[1] - slope * regular[0]).fdiv(outgoing[1] - slope * outgoing[0])
                    },
                )
            })
        }

        /// The cross sections of absorption and of scattering.
        pub fn cross_sections(&self, wavelength: f64) -> [f64; 2] {
            let k = TAU / wavelength * self.host.index().re;
            let size = k * self.shells.last().map_or(0.0, |shell| shell.0);
            let mut sums = [0.0; 2];
            for l in 1..(size + 4.0 * size.cbrt()) as usize + 8 {
                for coefficient in self.coefficients(l, wavelength.into()) {
                    let weight = TAU / (k * k) * (2 * l + 1) as f64;
                    sums[0] += weight * (coefficient.re - coefficient.norm_sqr());
                    sums[1] += weight * coefficient.norm_sqr();
                }
            }
            sums
        }
    }
}
