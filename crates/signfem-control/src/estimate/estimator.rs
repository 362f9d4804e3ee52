//! From residuals to the relative error of each output.

use signfem_space::Scalar;

use crate::discrete::Host;
use crate::problem::Problem;
use crate::solution::{Probe, Reading, sizes};

/// No output has more digits than rounding leaves of a solve.
const LEAST: f64 = 1e-9;
/// Stands for the estimate of an output that is zero.
pub(crate) const MOST: f64 = 1e3;
/// From about this size on, the mesh moves a resonance by its width, and a linear estimate falls behind.
const NONLINEAR: f64 = 0.1;
/// What is below this part of its typical size has its error measured against that part.
pub(crate) const SMALL: f64 = 1e-2;
/// What is within this many times its error of zero cannot be told from zero.
const NOISE: f64 = 2.0;
/// The residuals give an error's usual size. This factor keeps the rare large ones within the promise.
const MARGIN: f64 = 1.3;
/// The terms between regions, which the error's equation leaves out, raise its solution at most so much.
const MOST_BETWEEN: f64 = 4.0;

/// A probe's reading or that of an emitter's surface, with what is known of its error.
pub(crate) struct Sampled<T> {
    pub(crate) reading: Reading<T>,
    /// The shares of `ρ²` of the cells in a probe's patch.
    pub(crate) squares: Vec<f64>,
    /// The sum of the sizes there, of value and gradient, of the solutions of `K e = GᵀG u`: one for
    /// each random part of the terms within regions.
    pub(crate) pollution: [f64; 2],
    /// The same sizes of a reduced basis's error.
    pub(crate) basis: [f64; 2],
}

/// The squared norms of a solution and of its error.
#[derive(Clone, Copy, Default)]
pub(crate) struct Norms {
    /// `ρ²`.
    pub(crate) residual: f64,
    /// The energy of a reduced basis's error, if `ρ²` does not hold it.
    pub(crate) basis: f64,
    /// `∫ |ε| |∇u|²`. In an applied field it is the scattered potential's, but the total one's in a region
    /// where that is less: in a conductor, the scattered field merely undoes the applied one.
    pub(crate) energy: f64,
    pub(crate) neglect: Neglect,
    /// A stationary output's error from rounding and from the infinite elements.
    pub(crate) floor: f64,
}

impl Norms {
    /// The energy of the whole error.
    fn error(&self) -> f64 {
        self.residual + self.basis
    }

    /// The error of a quadratic form that is stationary at the solution.
    pub(crate) fn stationary_error(&self) -> f64 {
        self.error() + self.neglect.bias + self.floor
    }
}

/// Turns the norms of one solution into relative errors.
pub(crate) struct Estimator<'a, T> {
    pub(crate) problem: &'a Problem<'a, T>,
    pub(crate) host: Option<&'a Host<T>>,
    /// On each region's `ε`.
    pub(crate) factors: &'a [T],
    pub(crate) norms: Norms,
}

/// What corner elements neglect. No residual outside them shows it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Neglect {
    /// Its part of `ρ²`.
    pub(crate) square: f64,
    /// What it takes from a stationary output.
    pub(crate) bias: f64,
}

impl<T: Scalar> Estimator<'_, T> {
    fn magnitude(&self, region: usize) -> f64 {
        self.problem.media[region].magnitude * self.factors[region].abs()
    }

    /// `|ε_h| |E₀|²`.
    pub(crate) fn density(&self, host: &Host<T>) -> f64 {
        host.density(self.factors[host.region])
    }

    pub(crate) fn field(&self) -> f64 {
        let floor = self.host.map_or(0.0, |host| {
            SMALL * SMALL * self.density(host) * host.measure
        });
        let energy = self.norms.energy.max(floor);
        (self.norms.error()
            / if energy > 0.0 {
                energy
            } else {
                self.norms.error().max(f64::MIN_POSITIVE)
            })
        .sqrt()
    }

    /// The polarizability is stationary, so its error is the square of the field's.
    /// It is no less than the `imbalance` of energy.
    pub(crate) fn polarizability(&self, host: &Host<T>, polarizability: T, imbalance: f64) -> f64 {
        // Only where nothing differs from the host does it come out as zero.
        if polarizability.is_zero() {
            return LEAST;
        }
        let error = self.norms.stationary_error() / self.density(host);
        bounded(error.max(imbalance) / polarizability.abs())
    }

    /// The scattered field's energy over the polarizability, which is one for a conductor and large at a resonance.
    pub(crate) fn sensitivity(&self, host: &Host<T>, polarizability: T) -> f64 {
        (self.norms.energy / (self.density(host) * polarizability.abs())).min(MOST)
    }

    /// The factor on an error that was sampled from the terms `within` regions alone.
    pub(crate) fn raise(&self, within: f64) -> f64 {
        (self.norms.error() / within.max(f64::MIN_POSITIVE)).clamp(1.0, MOST_BETWEEN)
    }

    /// The two terms of a probe's estimate, and its scales. The mesh's term is the error of the cells around
    /// it, and what comes from afar; the other is a reduced basis's.
    ///
    /// `energy(region)` is that region's `∫|ε||∇u|²`.
    pub(crate) fn probe(
        &self,
        probe: &Probe,
        sampled: &Sampled<T>,
        within: f64,
        energy: impl Fn(usize) -> f64,
    ) -> ([f64; 2], [f64; 2]) {
        let (mesh, region) = (self.problem.mesh(), self.problem.mesh().region(probe.cell));
        // One cell's residual may be small by chance.
        let densities = probe
            .patch(mesh)
            .zip(&sampled.squares)
            .map(|(cell, square)| square / mesh.cell_measure(cell));
        let local = (densities.fold(0.0, f64::max) / self.magnitude(region)).sqrt();
        // A polynomial errs most on its cell's boundary.
        let corners = &probe.place[..=mesh.dimension()];
        let outwards = 1.0 - corners.len() as f64 * corners.iter().copied().fold(1.0, f64::min);
        let local = local * (1.0 + outwards.powi(8));
        let spacing = (mesh.cell_measure(probe.cell) / mesh.girth(mesh.centroid(probe.cell)))
            .powf(1.0 / mesh.dimension() as f64)
            / self.problem.space.degree() as f64;
        let raise = self.raise(within);
        let errors = [0.5 * local * spacing, local];
        let errors = [0, 1].map(|which| errors[which].max(raise * sampled.pollution[which]));
        let scales = self.scales(region, sizes(sampled.reading), errors, energy);
        let relative = |which: usize| {
            if errors[which] == 0.0 {
                0.0
            } else {
                errors[which] / scales[which]
            }
        };
        let neglected = self.field()
            * (self.norms.neglect.square / self.norms.error().max(f64::MIN_POSITIVE)).sqrt();
        let basis = (sampled.basis[0] / scales[0])
            .max(sampled.basis[1] / scales[1])
            .max(0.0);
        (
            [bounded(relative(0).max(relative(1)) + neglected), basis],
            scales,
        )
    }

    /// What the `errors` of a value and a gradient of these sizes are relative to. At a point of
    /// symmetry one of them is zero, and has no relative error: its usual size stands in.
    fn scales(
        &self,
        region: usize,
        [value, gradient]: [f64; 2],
        errors: [f64; 2],
        energy: impl Fn(usize) -> f64,
    ) -> [f64; 2] {
        let (mut typical, length) = self.typical(region);
        if gradient < (SMALL * typical).max(NOISE * errors[1]) {
            // The whole region may be shielded.
            let mean =
                energy(region) / (self.magnitude(region) * self.problem.media[region].measure);
            typical = mean.sqrt().clamp(SMALL * SMALL * typical, typical);
        }
        let scale = |size: f64, error: f64, usual: f64| {
            size.max(if size < NOISE * error {
                usual
            } else {
                SMALL * usual
            })
        };
        [
            scale(value, errors[0], length * gradient.max(typical)),
            scale(gradient, errors[1], typical),
        ]
    }

    /// A gradient that is usual in `region`, and the length on which the solution changes.
    fn typical(&self, region: usize) -> (f64, f64) {
        let (mesh, media) = (self.problem.mesh(), &self.problem.media);
        let (gradient, magnitude, length) = match self.host {
            Some(host) => (
                host.strength().sqrt(),
                self.magnitude(host.region),
                host.measure.powf(1.0 / mesh.space_dimension() as f64),
            ),
            None => {
                let weight: f64 = (0..media.len())
                    .map(|region| self.magnitude(region) * media[region].measure)
                    .sum();
                let measure: f64 = media.iter().map(|medium| medium.measure).sum();
                (
                    (self.norms.energy / weight).sqrt(),
                    weight / measure,
                    measure.powf(1.0 / mesh.space_dimension() as f64),
                )
            }
        };
        (
            gradient * (magnitude / self.magnitude(region)).min(1.0),
            length,
        )
    }
}

pub(crate) fn bounded(linear: f64) -> f64 {
    if linear.is_nan() {
        return MOST;
    }
    (MARGIN * linear * (1.0 + (linear / NONLINEAR).min(1.0))).clamp(LEAST, MOST)
}
