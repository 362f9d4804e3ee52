//! From residuals to the relative error of each output.

use signfem_space::Scalar;

use super::probe::{Probe, Reading, sizes};
use super::response::Host;
use crate::problem::Problem;

/// The relative error of each output. Where one is under 10%, the true error is at most three times it.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Estimates {
    /// Of the gradient over the whole mesh, as in [`Estimate`](crate::Estimate).
    pub field: f64,
    /// Of the polarizability, if a field is applied.
    pub polarizability: Option<f64>,
    /// Of an emitter's two rates: the larger.
    pub emission: Option<f64>,
    /// Of a lattice's effective permittivity: the largest on its diagonal.
    pub effective: Option<f64>,
    /// Of the cross sections in a wave.
    pub scattering: Option<f64>,
    /// Of each probe: the larger of its value's and its gradient's.
    pub probes: Vec<f64>,
    /// What the errors of each probe's value and gradient are relative to: their sizes, unless those are near zero.
    pub scales: Vec<[f64; 2]>,
    /// In an applied field, about how many times a small relative change of shape changes the outputs.
    pub sensitivity: f64,
}

impl Estimates {
    /// The largest of them all.
    pub fn worst(&self) -> f64 {
        (self
            .polarizability
            .iter()
            .chain(&self.emission)
            .chain(&self.effective)
            .chain(&self.scattering)
            .chain(&self.probes))
        .fold(self.field, |worst, &other| worst.max(other))
    }
}

/// No output has more digits than rounding leaves of a solve.
const LEAST: f64 = 1e-9;
/// Stands for the estimate of an output that is zero.
pub(super) const MOST: f64 = 1e3;
/// From about this size on, the mesh moves a resonance by its width, and a linear estimate falls behind.
const NONLINEAR: f64 = 0.1;
/// What is below this part of its typical size has its error measured against that part.
pub(super) const SMALL: f64 = 1e-2;
/// What is within this many times its error of zero cannot be told from zero.
const NOISE: f64 = 2.0;
/// The residuals give an error's usual size. This factor keeps the rare large ones within the promise.
const MARGIN: f64 = 1.3;
/// The terms between regions, which the error's equation leaves out, raise its solution at most so much.
const MOST_BETWEEN: f64 = 4.0;

/// What the residuals say about the error at a probe.
pub(crate) struct Surroundings<'a> {
    /// The shares of `ρ²` of the cells in its patch.
    pub(crate) squares: &'a [f64],
    /// The sum of the sizes there, of value and gradient, of the solutions of `K e = GᵀG u`: one for
    /// each random part of the terms within regions.
    pub(crate) pollution: [f64; 2],
    /// The sum of those terms.
    pub(crate) within: f64,
}

/// What one solution showed.
pub(crate) struct Evidence<'a, T> {
    pub(crate) problem: &'a Problem<'a, T>,
    pub(crate) host: Option<&'a Host<T>>,
    /// On each region's `ε`.
    pub(crate) factors: &'a [T],
    /// `ρ²`.
    pub(crate) residual: f64,
    /// `∫ |ε| |∇u|²`. In an applied field it is the scattered potential's, but the total one's in a region
    /// where that is less: in a conductor, the scattered field merely undoes the applied one.
    pub(crate) energy: f64,
    pub(crate) neglect: Neglect,
    /// Whether a corner absorbs, even if no material does.
    pub(crate) absorbs: bool,
}

/// What corner elements neglect. No residual outside them shows it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Neglect {
    /// Its part of `ρ²`.
    pub(crate) square: f64,
    /// What it takes from a stationary output.
    pub(crate) bias: f64,
}

impl<T: Scalar> Evidence<'_, T> {
    fn magnitude(&self, region: usize) -> f64 {
        self.problem.media[region].magnitude * self.factors[region].abs()
    }

    /// `|ε_h| |E₀|²`.
    fn density(&self, host: &Host<T>) -> f64 {
        (host.epsilon * self.factors[host.region]).abs() * host.strength()
    }

    pub(crate) fn field(&self) -> f64 {
        let floor = self.host.map_or(0.0, |host| {
            SMALL * SMALL * self.density(host) * host.measure
        });
        let energy = self.energy.max(floor);
        (self.residual
            / if energy > 0.0 {
                energy
            } else {
                self.residual.max(f64::MIN_POSITIVE)
            })
        .sqrt()
    }

    /// The error of a quadratic form that is stationary at the solution.
    pub(crate) fn stationary_error(&self) -> f64 {
        self.residual + self.neglect.bias
    }

    /// The polarizability is stationary, so its error is the square of the field's.
    pub(crate) fn polarizability(&self, polarizability: T) -> Option<f64> {
        let host = self.host?;
        let scale = self.density(host) * polarizability.abs();
        // Only where nothing differs from the host does it come out as zero.
        Some(if polarizability.is_zero() {
            LEAST
        } else {
            bounded(self.stationary_error() / scale)
        })
    }

    /// The scattered field's energy over the polarizability, which is one for a conductor and large at a resonance.
    pub(crate) fn sensitivity(&self, polarizability: Option<T>) -> f64 {
        let ratio = |(host, polarizability): (_, T)| {
            self.energy / (self.density(host) * polarizability.abs())
        };
        self.host
            .zip(polarizability)
            .map_or(0.0, |pair| ratio(pair).min(MOST))
    }

    /// The factor on an error that was sampled from the terms `within` regions alone.
    pub(crate) fn raise(&self, within: f64) -> f64 {
        (self.residual / within.max(f64::MIN_POSITIVE)).clamp(1.0, MOST_BETWEEN)
    }

    /// A probe's estimate and scales. Its error is that of the cells around it, and what comes from afar.
    ///
    /// `energy(region)` is that region's `∫|ε||∇u|²`.
    pub(crate) fn probe(
        &self,
        probe: &Probe,
        reading: Reading<T>,
        around: &Surroundings<'_>,
        energy: impl Fn(usize) -> f64,
    ) -> (f64, [f64; 2]) {
        let (mesh, region) = (self.problem.mesh(), self.problem.mesh().region(probe.cell));
        // One cell's residual may be small by chance.
        let densities = probe
            .patch(mesh)
            .zip(around.squares)
            .map(|(cell, square)| square / mesh.cell_measure(cell));
        let local = (densities.fold(0.0, f64::max) / self.magnitude(region)).sqrt();
        // A polynomial errs most on its cell's boundary.
        let corners = &probe.place[..=mesh.dimension()];
        let outwards = 1.0 - corners.len() as f64 * corners.iter().copied().fold(1.0, f64::min);
        let local = local * (1.0 + outwards.powi(8));
        let spacing = (mesh.cell_measure(probe.cell) / mesh.girth(mesh.centroid(probe.cell)))
            .powf(1.0 / mesh.dimension() as f64)
            / self.problem.space.degree() as f64;
        let raise = self.raise(around.within);
        let errors = [0.5 * local * spacing, local];
        let errors = [0, 1].map(|which| errors[which].max(raise * around.pollution[which]));
        let scales = self.scales(region, sizes(reading), errors, energy);
        let relative = |which: usize| {
            if errors[which] == 0.0 {
                0.0
            } else {
                errors[which] / scales[which]
            }
        };
        let neglected =
            self.field() * (self.neglect.square / self.residual.max(f64::MIN_POSITIVE)).sqrt();
        (bounded(relative(0).max(relative(1)) + neglected), scales)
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
                    (self.energy / weight).sqrt(),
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

pub(super) fn bounded(linear: f64) -> f64 {
    if linear.is_nan() {
        return MOST;
    }
    (MARGIN * linear * (1.0 + (linear / NONLINEAR).min(1.0))).clamp(LEAST, MOST)
}
