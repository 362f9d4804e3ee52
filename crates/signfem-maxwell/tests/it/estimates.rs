use signfem_maxwell::{Body, Complex64, Light, Maxwell, Medium, Warning};

use crate::mie::series::Sphere;
use crate::support::*;

/// Seeded numbers, by SplitMix.
struct Draws(u64);

impl Draws {
    fn within(&mut self, low: f64, high: f64) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = [(30, 0xbf58_476d_1ce4_e5b9_u64), (27, 0x94d0_49bb_1331_11eb)]
            .iter()
            .fold(self.0, |z, &(shift, factor)| {
                (z ^ z >> shift).wrapping_mul(factor)
            });
        low + (high - low) * (mixed >> 11) as f64 / (1_u64 << 53) as f64
    }

    fn scale(&mut self, low: f64, high: f64) -> f64 {
        self.within(low.ln(), high.ln()).exp()
    }

    fn medium(&mut self) -> Medium {
        let (size, loss) = (self.scale(1.0, 40.0), self.scale(0.005, 0.5));
        if self.within(0.0, 1.0) < 0.6 {
            medium(-size, size * loss)
        } else {
            medium(size.powf(0.7), loss)
        }
    }

    fn sphere(&mut self) -> Sphere {
        let (mut radius, mut shells) = (self.scale(0.5, 500.0), Vec::new());
        for _ in 0..self.within(1.0, 4.0) as usize {
            shells.insert(0, (radius, self.medium()));
            radius *= self.within(0.4, 0.97);
        }
        Sphere {
            shells,
            host: Medium::new(self.within(1.0, 2.3)),
        }
    }

    fn light(&mut self) -> Light {
        let ((sin, cos), mix) = (
            self.within(0.0, 3.1).sin_cos(),
            Complex64::from_polar(self.scale(0.1, 10.0), self.within(0.0, 6.3)),
        );
        Light::Wave {
            direction: [sin, 0.0, cos],
            polarization: [cos.into(), mix, (-sin).into()],
        }
    }
}

/// `SIGNFEM_DRAWS` asks for more, and `SIGNFEM_SEED` for others.
#[test]
fn estimates_cover_the_errors_of_random_layered_spheres() {
    let count = std::env::var("SIGNFEM_DRAWS").map_or(8, |count| count.parse().unwrap());
    let first = std::env::var("SIGNFEM_SEED").map_or(0, |seed| seed.parse().unwrap());
    for seed in first..first + count {
        let mut draws = Draws(seed);
        let (sphere, light, wavelength, tolerance) = (
            draws.sphere(),
            draws.light(),
            draws.within(400.0, 1000.0),
            draws.scale(5e-4, 5e-2),
        );
        let maxwell = Maxwell::new(sphere.body(Body::new(), draws.within(-100.0, 100.0)))
            .tolerance(tolerance);
        // Every other draw is a short spectrum, on the reduced basis.
        let wavelengths = Vec::from_iter(
            (0..1 + 6 * (seed % 2)).map(|step| wavelength * (1.0 + 0.04 * step as f64)),
        );
        let points = wavelengths
            .iter()
            .map(|&wavelength| sphere.conditions(wavelength, light));
        let sweep = maxwell.sweep(&Vec::from_iter(points)).unwrap();
        for (&wavelength, outputs) in wavelengths.iter().zip(&sweep.points) {
            let found = outputs.cross_sections.as_ref().unwrap();
            let (error, estimate) = (sphere.error(wavelength, found), found.estimate);
            println!(
                "{seed}: error {error:.1e}, estimate {estimate:.1e}, tolerance {tolerance:.1e}, {:?}",
                sweep.effort
            );
            assert!(
                error <= estimate && estimate <= tolerance,
                "{seed}: {:?}",
                sphere.shells
            );
        }
    }
}

#[test]
fn a_sharp_rim_is_within_its_estimate_or_warned_about() {
    let disc = Maxwell::new(Body::new().cylinder("disc", [0.0, 30.0], 50.0));
    let at =
        |maxwell: Maxwell<'_>, metal| solve(&maxwell, 600.0, uniform(1.77), &[metal], p_wave(DOWN));
    let [rough, fine] =
        [3e-2, 5e-4].map(|tolerance| at(disc.clone().tolerance(tolerance), medium(-12.0, 1.2)));
    assert!(rough.outputs().warnings.is_empty() && fine.outputs().warnings.is_empty());
    assert_close(
        sections(&rough).absorption,
        sections(&fine).absorption,
        sections(&rough).estimate,
    );
    let critical = at(disc.degree(2).rounds(0), medium(-3.5, 0.05));
    assert!(matches!(
        critical.outputs().warnings[..],
        [
            Warning::Corner { place: [50.0, _] },
            Warning::Tolerance { .. }
        ]
    ));
}
