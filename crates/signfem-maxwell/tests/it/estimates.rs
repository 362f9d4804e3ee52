use signfem_maxwell::{Body, Complex64, Light, Maxwell, Medium, Warning};

use crate::electrons::multipole_series;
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

/// So many, unless `SIGNFEM_DRAWS` asks for more. `SIGNFEM_SEED` is the first.
fn seeds(count: u64) -> std::ops::Range<u64> {
    let number = |name, usual| std::env::var(name).map_or(usual, |number| number.parse().unwrap());
    let first = number("SIGNFEM_SEED", 0);
    first..first + number("SIGNFEM_DRAWS", count)
}

#[test]
fn estimates_cover_the_errors_of_random_layered_spheres() {
    for seed in seeds(8) {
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
fn estimates_cover_the_errors_of_random_electrons_and_emitters_off_the_axis() {
    for seed in seeds(3) {
        let mut draws = Draws(seed);
        let (radius, wavelength, tolerance) = (
            draws.scale(5.0, 60.0),
            draws.within(400.0, 1000.0),
            draws.scale(2e-3, 3e-2),
        );
        let (sphere, distance) = (
            Sphere::solid(radius, draws.medium(), 1.0),
            radius * draws.scale(1.5, 3.0),
        );
        let under = |maxwell: Maxwell<'_>, light| {
            maxwell
                .solve(&sphere.conditions(wavelength, light))
                .unwrap()
                .outputs()
                .clone()
        };
        let judge = |found: [f64; 2], exact: [f64; 2], estimate: f64| {
            let error = (found[0] / exact[0] - 1.0)
                .abs()
                .max((found[1] / exact[1] - 1.0).abs());
            println!(
                "{seed}: error {error:.1e}, estimate {estimate:.1e}, tolerance {tolerance:.1e}"
            );
            assert!(
                error <= estimate && estimate <= tolerance,
                "{seed}: {:?}",
                sphere.shells
            );
        };
        let (maxwell, energy) = (
            ball(0.0, radius).tolerance(tolerance),
            draws.scale(20.0, 300.0),
        );
        let found = under(
            maxwell.clone(),
            Light::Electron {
                energy,
                position: [0.0, distance],
                width: 0.0,
            },
        )
        .electron
        .unwrap();
        judge(
            [found.loss, found.photons],
            multipole_series(&sphere, wavelength, energy, distance),
            found.estimate,
        );

        let (sin, cos) = draws.within(0.1, 3.0).sin_cos();
        let position = [distance * sin, 0.0, distance * cos];
        let light = Light::emitter(position, [0; 3].map(|_| draws.within(-1.0, 1.0)));
        let through = Maxwell::new(sphere.body(Body::about([0.0; 3], position), 0.0))
            .tolerance(tolerance / 20.0);
        let [found, exact] = [maxwell, through].map(|maxwell| under(maxwell, light).decay.unwrap());
        judge(
            [found.total, found.radiative],
            [exact.total, exact.radiative],
            found.estimate,
        );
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
