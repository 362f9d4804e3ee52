use signfem_maxwell::{
    Body, Complex64, Conditions, CrossSections, Layer, Light, Materials, Maxwell, Medium,
    Polarization, Solution, Stack,
};

use crate::mie::series::Sphere;

pub const DOWN: [f64; 3] = [0.0, 0.0, -1.0];

pub fn medium(re: f64, im: f64) -> Medium {
    Medium::new(Complex64::new(re, im))
}

pub fn gold() -> Medium {
    medium(-5.8, 2.1)
}

/// Drude's metal, at a wavelength in nm and with a damping in eV.
pub fn drude(wavelength: Complex64, damping: f64) -> Medium {
    let energy = 1239.84 / wavelength;
    Medium::new(4.0 - 81.0 / (energy * (energy + Complex64::new(0.0, damping))))
}

pub fn p_wave(direction: [f64; 3]) -> Light {
    Light::wave(direction, Polarization::P)
}

pub fn uniform(epsilon: f64) -> Stack {
    Stack::uniform(Medium::new(epsilon)).unwrap()
}

pub fn over(substrate: Medium, layers: &[Layer]) -> Stack {
    Stack::new(Medium::new(1.0), Some((0.0, substrate)), layers).unwrap()
}

pub fn ball(height: f64, radius: f64) -> Maxwell<'static> {
    Maxwell::new(Body::new().sphere("ball", height, radius))
}

pub fn solve(
    maxwell: &Maxwell<'_>,
    wavelength: f64,
    stack: Stack,
    regions: &[Medium],
    light: Light,
) -> Solution {
    maxwell
        .solve(&Conditions::new(
            wavelength,
            Materials::new(stack, regions),
            light,
        ))
        .unwrap()
}

pub fn sections(solution: &Solution) -> &CrossSections {
    solution.outputs().cross_sections.as_ref().unwrap()
}

pub fn distance(a: [Complex64; 3], b: [Complex64; 3]) -> f64 {
    (0..3).map(|i| (a[i] - b[i]).norm_sqr()).sum::<f64>().sqrt()
}

pub fn length(vector: [Complex64; 3]) -> f64 {
    distance(vector, Default::default())
}

pub fn along(vector: [Complex64; 3], unit: [f64; 3]) -> Complex64 {
    (0..3).map(|i| vector[i] * unit[i]).sum()
}

#[track_caller]
pub fn assert_close(found: impl Into<Complex64>, exact: impl Into<Complex64>, tolerance: f64) {
    let (found, exact) = (found.into(), exact.into());
    assert!(
        (found - exact).norm() <= tolerance * exact.norm(),
        "{found} is not {exact} within {tolerance:e}"
    );
}

impl Sphere {
    pub fn solid(radius: f64, medium: Medium, host: f64) -> Self {
        Sphere {
            shells: vec![(radius, medium)],
            host: Medium::new(host),
        }
    }

    /// Its shells from the outermost in, added to a `body`.
    pub fn body(&self, body: Body, height: f64) -> Body {
        (self.shells.iter().enumerate().rev()).fold(body, |body, (index, shell)| {
            body.sphere(&index.to_string(), height, shell.0)
        })
    }

    pub fn conditions(&self, wavelength: f64, light: Light) -> Conditions {
        let media: Vec<Medium> = self.shells.iter().rev().map(|shell| shell.1).collect();
        Conditions::new(
            wavelength,
            Materials::new(Stack::uniform(self.host).unwrap(), media),
            light,
        )
    }

    /// The larger relative error of the absorption, if there is any, and of the scattering.
    pub fn error(&self, wavelength: f64, found: &CrossSections) -> f64 {
        let [absorption, scattering] = self.cross_sections(wavelength);
        let absorbed = if found.absorption == 0.0 && absorption < 1e-6 * scattering {
            0.0
        } else {
            found.absorption / absorption - 1.0
        };
        absorbed
            .abs()
            .max((found.scattering / scattering - 1.0).abs())
    }
}
