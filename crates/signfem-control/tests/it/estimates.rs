//! The estimates' promise, on particles, contrasts, losses, degrees and meshes drawn at random.

use signfem_control::{Estimates, Method, Options, Solver};
use signfem_mesh::{Circle, Point};
use signfem_space::{Complex64, Scalar, Space};

use crate::cases::options;
use crate::particles::Particle;

/// The same numbers on every machine.
pub struct Draws(pub u64);

impl Draws {
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mix = |bits: u64, shift: u32, odd: u64| (bits ^ (bits >> shift)).wrapping_mul(odd);
        let bits = mix(
            mix(self.0, 30, 0xBF58_476D_1CE4_E5B9),
            27,
            0x94D0_49BB_1331_11EB,
        );
        low + (high - low) * (bits >> 11) as f64 / (1_u64 << 53) as f64
    }

    /// Evenly in the logarithm.
    pub fn across(&mut self, low: f64, high: f64) -> f64 {
        self.between(low.ln(), high.ln()).exp()
    }
}

/// Pairs of an estimate and the true error: of polarizabilities, and of probes.
type Pairs = [Vec<[f64; 2]>; 2];

#[derive(Debug)]
struct Trial {
    particle: Particle,
    metal: Complex64,
    probes: Vec<Point>,
}

impl Trial {
    fn record<T: Scalar>(
        &self,
        polarizability: T,
        readings: &[(T, [T; 3])],
        estimates: &Estimates,
        pairs: &mut Pairs,
    ) {
        let (exact, potential) = self.particle.closed_form(self.metal);
        let complex = |value: T| -> Complex64 { value.into() };
        pairs[0].push([
            estimates.polarizability.unwrap(),
            (complex(polarizability) / exact - 1.0).norm(),
        ]);
        for (index, (&point, &(value, gradient))) in self.probes.iter().zip(readings).enumerate() {
            let slope = |axis: usize| {
                let at = |step: f64| {
                    potential([0, 1, 2].map(|i| point[i] + 1e-4 * step * f64::from(i == axis)))
                };
                ((at(1.0) - at(-1.0)) * 8.0 - (at(2.0) - at(-2.0))) / 12e-4
            };
            let [along, across] = [0, 1].map(|axis| (complex(gradient[axis]) - slope(axis)).norm());
            let errors = [
                (complex(value) - potential(point)).norm(),
                along.hypot(across),
            ];
            // The closed form's own size, unless that is near zero.
            let sizes = [
                potential(point).norm(),
                slope(0).norm().hypot(slope(1).norm()),
            ];
            let scales = estimates.scales[index];
            let relative = |which: usize| {
                errors[which]
                    / if scales[which] > 2.0 * sizes[which] {
                        scales[which]
                    } else {
                        sizes[which]
                    }
            };
            pairs[1].push([estimates.probes[index], relative(0).max(relative(1))]);
        }
    }

    /// By a solve, or as the last point of a sweep.
    fn run<T: Scalar>(&self, space: &Space<'_>, options: Option<Options>, pairs: &mut Pairs) {
        let problem = self.particle.problem(space, T::from_complex(self.metal));
        if let Some(options) = options {
            let found = problem
                .solve_with_estimates(&self.probes, &options, &())
                .unwrap();
            return self.record(
                found.response.unwrap().polarizability,
                &found.probes,
                &found.estimates,
                pairs,
            );
        }
        let factors = [1.6, 1.3, 1.0].map(|factor| {
            (0..space.mesh().region_names().len())
                .map(|region| T::real(if region == 1 { factor } else { 1.0 }))
                .collect()
        });
        let last = problem
            .sweep(&factors, &self.probes, &Options::default(), &())
            .unwrap()
            .remove(2);
        self.record(
            last.polarizability.unwrap(),
            &last.probes,
            &last.estimates,
            pairs,
        );
    }
}

fn draw(seed: u64, pairs: &mut Pairs) {
    let mut draws = Draws(seed.wrapping_mul(0xD130_2B4F_0000_0001));
    let particle = match seed % 3 {
        0 => Particle::Ellipse(draws.between(0.3, 0.95)),
        1 => Particle::Coated(draws.between(0.4, 0.88), draws.between(1.0, 6.0)),
        _ => Particle::Dimer(1.0 + draws.across(0.02, 0.25)),
    };
    let real = match draws.between(0.0, 1.0) {
        ..0.4 => -draws.across(0.2, 30.0),
        ..0.8 => -draws.across(0.6, 4.0),
        ..0.9 => -draws.across(10.0, 1e4),
        _ => draws.across(0.3, 20.0),
    };
    let loss = if draws.between(0.0, 1.0) < 0.3 {
        0.0
    } else {
        draws.across(1e-3, 0.2)
    };
    let degree = draws.between(1.0, 5.0) as usize;
    let size = draws.across(0.06, 0.35) * (1.0 + 0.15 * degree as f64);
    let host = Circle::new([draws.between(-0.2, 0.2), 0.0], draws.between(2.6, 6.0));
    let mesh = particle.mesh(host, [size, size * draws.between(2.0, 5.0)]);
    let anywhere =
        std::iter::repeat_with(|| [draws.between(-1.5, 1.5), draws.between(-1.5, 1.5), 0.0]);
    let probes = std::iter::once([1e-3, 1e-3, 0.0]).chain(anywhere);
    let trial = Trial {
        particle,
        metal: Complex64::new(real, loss * real.abs()),
        probes: probes
            .filter(|&point| particle.clearance(point) > 2e-3)
            .take(4)
            .collect(),
    };
    let space = Space::lagrange(&mesh, degree).unwrap();
    let route = match seed % 5 {
        0 | 1 => None,
        2 => Some(options(Method::Residual, Solver::Cg)),
        _ => Some(Options::default()),
    };
    if loss == 0.0 {
        trial.run::<f64>(&space, route, pairs)
    } else {
        trial.run::<Complex64>(&space, route, pairs)
    }
    let recorded = [
        &pairs[0][pairs[0].len() - 1..],
        &pairs[1][pairs[1].len() - trial.probes.len()..],
    ]
    .concat();
    if recorded
        .iter()
        .any(|&[estimate, error]| estimate < 0.1 && error > (3.0 * estimate).max(1e-8))
    {
        println!("seed {seed}, P{degree}, {trial:?}: {recorded:?}");
    }
}

/// For each kind of output, estimate over error where the estimate is under 10%, rising.
fn ratios(seeds: std::ops::Range<u64>) -> [Vec<f64>; 2] {
    let mut pairs = Pairs::default();
    seeds.for_each(|seed| draw(seed, &mut pairs));
    pairs.map(|pairs| {
        // Below this, the closed forms' own differences are no better.
        let promised = pairs
            .into_iter()
            .filter(|&[estimate, error]| estimate < 0.1 && estimate.max(error) > 1e-8);
        let mut ratios: Vec<f64> = promised.map(|[estimate, error]| estimate / error).collect();
        ratios.sort_by(f64::total_cmp);
        ratios
    })
}

fn assert_promise(ratios: &[f64], fewest: usize) {
    let (least, median) = (ratios[0], ratios[ratios.len() / 2]);
    assert!(
        ratios.len() >= fewest && least >= 1.0 / 3.0 && median <= 5.0,
        "{} outputs, least {least}, median {median}",
        ratios.len()
    );
}

#[test]
fn the_estimates_keep_their_promise() {
    ratios(0..90)
        .iter()
        .for_each(|ratios| assert_promise(ratios, 50));
}

/// The manual's table.
#[test]
#[ignore = "takes minutes"]
fn spread() {
    let all = ratios(1000..2000);
    for ratios in &all {
        let quantiles =
            [0.0, 0.01, 0.1, 0.5, 0.9].map(|part| ratios[(part * ratios.len() as f64) as usize]);
        let broken = ratios.partition_point(|&ratio| ratio < 1.0 / 3.0);
        println!(
            "{} outputs, {broken} below 1/3; least, 1%, 10%, median, 90%: {quantiles:.2?}",
            ratios.len()
        );
    }
    all.iter().for_each(|ratios| assert_promise(ratios, 500));
}

#[test]
fn the_other_methods_have_estimates_too() {
    let trial = Trial {
        particle: Particle::Ellipse(0.6),
        metal: (-4.0).into(),
        probes: vec![[0.3, 0.1, 0.0], [1.2, 0.4, 0.0]],
    };
    let mesh = trial.particle.mesh(Circle::new([0.0; 2], 3.0), [0.15, 0.5]);
    let (space, mut pairs) = (Space::lagrange(&mesh, 2).unwrap(), Pairs::default());
    for method in [
        Method::Galerkin,
        Method::Tikhonov { lambda: 1e-4 },
        Method::Tikhonov { lambda: 1e-9 },
    ] {
        trial.run::<f64>(&space, Some(options(method, Solver::Auto)), &mut pairs);
    }
    for [estimate, error] in pairs.concat() {
        assert!(
            error < 3.0 * estimate && estimate < 30.0 * error,
            "{estimate} for {error}"
        );
    }
}

#[test]
fn damping_keeps_a_true_peak() {
    let (particle, metal) = (Particle::Dimer(1.01), Complex64::new(-7.124, 0.15));
    let (mesh, (exact, _)) = (
        particle.mesh(Circle::new([0.0; 2], 4.0), [0.15, 1.0]),
        particle.closed_form(metal),
    );
    let [coarse, fine] = [1, 2].map(|degree| {
        let space = Space::lagrange(&mesh, degree).unwrap();
        let found = particle
            .problem(&space, metal)
            .solve_with_estimates(&[], &Options::default(), &())
            .unwrap();
        (
            found.response.unwrap().polarizability,
            found.estimates.polarizability.unwrap(),
        )
    });
    assert!(coarse.0.im > 0.5 * exact.im && coarse.1 > 0.1, "{coarse:?}");
    assert!((fine.0 / exact - 1.0).norm() < 0.05, "{fine:?} for {exact}");
}

#[test]
fn a_lossless_resonance_is_never_called_accurate() {
    let particle = Particle::Ellipse(0.5);
    let mesh = particle.mesh(Circle::new([0.0; 2], 3.0), [0.15, 0.6]);
    for (degree, offset) in [(1, 1e-3), (2, 1e-6), (3, 0.0)] {
        let space = Space::lagrange(&mesh, degree).unwrap();
        let found = particle
            .problem(&space, -2.0 + offset)
            .solve_with_estimates(&[[0.0; 3]], &Options::default(), &())
            .unwrap();
        assert!(
            found.estimates.polarizability.unwrap() > 0.1 && found.estimates.probes[0] > 0.1,
            "P{degree}: {:?}",
            found.estimates
        );
    }
}
