//! Each point's measurements, from one pass over the mesh for all points.
//!
//! The residual and the energy are quadratic in the weights of a [`Family`], and the error's
//! equation is linear in them.

use std::ops::Range;

use ndarray::Array2;
use num_complex::Complex64;
use rayon::prelude::*;
use signfem_space::Scalar;

use super::family::Family;
use super::functionals::{Functionals, induced, reaction};
use super::growth::Growth;
use super::hot_spot::hot_spots;
use super::point::SweepPoint;
use super::pollution::{Pollution, residuals};
use super::resonance;
use super::scaling::Scaling;
use crate::discrete::Host;
use crate::discrete::blocks::{Block, padded, quadratic_form};
use crate::error::ControlError;
use crate::estimate::{Forms, Norms, ResidualForm, Sampled, floor, quadratic};
use crate::options::Method;
use crate::outputs::{Emitter, Induced, Integrals, Measurements, evaluate};
use crate::reduction::{Affine, Projection};
use crate::solution::{Probe, Reading, sizes};

/// The energy that a family may leave out, as a part of a point's `ρ²`.
const NEGLIGIBLE: f64 = 0.05;
/// The basis's error that will do, as a part of the mesh's: in the field, and at each probe.
const SMALL: f64 = 0.3;
/// The same for a basis that is dear. That comes of points among the mesh's spurious modes, and what is
/// left to resolve there is the mesh's own error.
const TOLERABLE: f64 = 1.0;

pub(super) struct Readout<'a, T> {
    pub(super) host: Option<&'a Host<T>>,
    pub(super) emitter: Option<&'a Emitter>,
    pub(super) probes: &'a [Probe],
    /// The last vectors that the basis started with.
    pub(super) newest_at_start: Range<usize>,
    pub(super) method: Method,
}

/// A family that holds every point well enough, with what a pass over the mesh found.
struct FamilyResiduals<T> {
    family: Family<T>,
    /// Each point's `ρ²`, within regions and between them.
    residuals: Vec<[f64; 2]>,
    loads: Vec<Array2<T>>,
}

impl<T: Scalar> Readout<'_, T> {
    /// Also tells each point what error it may have. Those within that have `converged`.
    pub(super) fn points(
        &self,
        growth: &mut Growth<'_, T>,
    ) -> Result<Vec<SweepPoint<T>>, ControlError> {
        let (solutions, discarded): (Vec<Block>, Vec<f64>) = (growth
            .scalings
            .par_iter()
            .zip(growth.greedy.approximations()))
        .map(|(scaling, point)| scaling.settled(&growth.projection, &point.coordinates))
        .unzip();
        let FamilyResiduals {
            family,
            residuals,
            loads,
        } = self.measure(growth, &solutions);
        let pollution = Pollution::new(&mut growth.projection, &loads, &family, &growth.scalings)?;
        drop(loads);

        let (projection, scalings) = (&growth.projection, &growth.scalings);
        let (affine, discrete) = (projection.affine, projection.affine.discrete);
        let (problem, forms) = (discrete.problem, forms(affine, &family));
        let (energies, spots) = rayon::join(
            || forms.energies(),
            || self.host.map(|_| hot_spots(affine, &family, scalings)),
        );
        let patch = |probe: &Probe| {
            probe
                .patch(problem.mesh())
                .map(|cell| forms.cell_form(cell))
                .collect()
        };
        let patches: Vec<Vec<ResidualForm>> = self.probes.par_iter().map(patch).collect();
        let functionals = Functionals::new(projection, self.probes);
        let field =
            (self.host.zip(spots)).map(|(host, spots)| (host, induced(projection, host), spots));
        let emitter = self
            .emitter
            .map(|emitter| (emitter, Functionals::new(projection, &emitter.surfaces)));
        let reaction = discrete.applied().map(|_| reaction(projection));
        let newest = [
            self.newest_at_start.clone(),
            growth.greedy.earlier_width().max(self.newest_at_start.end)..projection.width(),
        ];
        let (unknowns, share) = (
            discrete.unknowns(),
            if growth.greedy.is_dear() {
                TOLERABLE
            } else {
                SMALL
            },
        );

        let of_point = |point: usize| {
            let (scaling, [within, between]) = (&scalings[point], residuals[point]);
            let approximation = &growth.greedy.approximations()[point];
            let (weights, factors) = (
                weights(&family, scalings, point),
                affine.by_region(&scaling.factors),
            );
            let (solution, factorised) = (
                padded(&solutions[point], projection.width()),
                scaling.factorised(projection),
            );
            // A region's ∫|ε||∇u|², less the applied field if `scattered` is one.
            let energy = |region: usize, scattered: f64| {
                let last = Into::<Complex64>::into(factors[region]) * scattered;
                let weights = [&weights[affine.part_of_region[region]][..], &[last]].concat();
                quadratic(&energies[region], &weights) / factors[region].abs()
            };
            let totals: Vec<f64> = (0..factors.len())
                .map(|region| energy(region, 0.0))
                .collect();
            let least_energy = (totals.iter().enumerate())
                .map(|(region, &total)| energy(region, 1.0).min(total))
                .sum();
            let norms = Norms {
                residual: within + between + discarded[point],
                basis: approximation.error,
                energy: least_energy,
                floor: floor(problem, least_energy, discrete.truncation()),
                ..Norms::default()
            };
            let change = padded(&approximation.change, projection.width());
            let sample =
                |functionals: &Functionals<'_>, readings: Vec<Reading<T>>| -> Vec<Sampled<T>> {
                    let errors = (pollution.at(functionals, &factorised, &weights).into_iter())
                        .zip(functionals.read(&change));
                    (readings.into_iter().zip(errors))
                        .map(|(reading, (pollution, change))| Sampled {
                            reading,
                            squares: Vec::new(),
                            pollution,
                            basis: sizes(change),
                        })
                        .collect()
                };
            let mut at_probes = sample(
                &functionals,
                functionals.read_solution(projection, &solution, &factors),
            );
            for (sampled, patch) in at_probes.iter_mut().zip(&patches) {
                let square = |form| sums(affine, form, scaling, &weights).iter().sum::<f64>();
                sampled.squares.extend(patch.iter().map(square));
            }
            let reaction = reaction
                .as_ref()
                .map_or(T::zero(), |of| of(scaling, &solution));
            let (integrals, losses) = if let Some((host, sums, spots)) = &field {
                let induced = Induced {
                    sums: sums(scaling, &solution),
                    reaction,
                    spot: spots[point],
                };
                (
                    Integrals::Field(host, induced),
                    losses(projection, host, scaling, &solution, &totals),
                )
            } else if let Some((emitter, surfaces)) = &emitter {
                let real = |(value, normals): Reading<Complex64>| {
                    (T::from_complex(value), normals.map(T::from_complex))
                };
                let integrals = Integrals::Emitter {
                    emitter,
                    at_surfaces: sample(
                        surfaces,
                        surfaces.read(&solution).into_iter().map(real).collect(),
                    ),
                    reaction,
                    absorbs: false,
                };
                (integrals, Vec::new())
            } else {
                (Integrals::Closed, Vec::new())
            };
            let outputs = evaluate(&Measurements {
                problem,
                factors: &factors,
                norms,
                within,
                energy_in: &|region| totals[region],
                probes: self.probes,
                at_probes,
                integrals,
                losses,
                unbiased: None,
            });
            let allowed = (outputs.estimates.probe_terms.iter())
                .map(|[mesh, basis]| approximation.error * (share * mesh / basis).powi(2))
                .fold(share * share * norms.residual, f64::min);
            let doubt = resonance::warning(projection, scaling, &factorised, &newest, self.method);
            let answer = SweepPoint {
                functions: (problem.mesh().is_revolved())
                    .then(|| (family.values.clone(), family.weights(point, T::one()))),
                converged: approximation.error <= allowed.max(approximation.rounding()),
                warnings: (discrete.exterior_warning().into_iter().chain(doubt)).collect(),
                ..SweepPoint::new(outputs, unknowns)
            };
            (answer, allowed)
        };
        let (points, allowed): (Vec<_>, Vec<f64>) =
            (0..scalings.len()).into_par_iter().map(of_point).unzip();
        drop((field, reaction));
        // With a margin, since `ρ²` falls a little as the basis grows.
        (allowed.into_iter().enumerate())
            .for_each(|(point, allowed)| growth.greedy.allow(point, 0.7 * allowed));
        Ok(points)
    }

    fn measure(&self, growth: &Growth<'_, T>, solutions: &[Block]) -> FamilyResiduals<T> {
        let (affine, scalings) = (growth.projection.affine, &growth.scalings);
        let mut allowed: Vec<f64> = (0..scalings.len())
            .map(|point| 0.5 * growth.greedy.allowed(point))
            .collect();
        loop {
            let family = Family::new(&growth.projection, scalings, solutions, &allowed);
            let (form, loads) = residuals(
                affine,
                &forms(affine, &family),
                family.width,
                !self.probes.is_empty() || self.emitter.is_some(),
            );
            let of_point = |point: usize| {
                sums(
                    affine,
                    &form,
                    &scalings[point],
                    &weights(&family, scalings, point),
                )
            };
            let residuals: Vec<[f64; 2]> =
                (0..scalings.len()).into_par_iter().map(of_point).collect();
            let limits = residuals
                .iter()
                .map(|[within, between]| NEGLIGIBLE * (within + between));
            if !family
                .misses
                .iter()
                .zip(limits.clone())
                .any(|(&miss, limit)| miss > limit)
            {
                return FamilyResiduals {
                    family,
                    residuals,
                    loads,
                };
            }
            (allowed.iter_mut().zip(limits))
                .for_each(|(allowed, limit)| *allowed = allowed.min(1e-2 * limit));
        }
    }
}

fn forms<'a, T: Scalar>(affine: &'a Affine<'a, T>, family: &'a Family<T>) -> Forms<'a, T> {
    let columns = vec![&family.values[..]; affine.part_of_region.len()];
    Forms::new(affine.discrete.problem, affine.discrete.applied(), columns)
}

/// Each part's weights in the family.
fn weights<T: Scalar>(
    family: &Family<T>,
    scalings: &[Scaling<T>],
    point: usize,
) -> Vec<Vec<Complex64>> {
    scalings[point]
        .factors
        .iter()
        .map(|&factor| family.weights(point, factor))
        .collect()
}

fn sums<T: Scalar>(
    affine: &Affine<'_, T>,
    form: &ResidualForm,
    scaling: &Scaling<T>,
    weights: &[Vec<Complex64>],
) -> [f64; 2] {
    let by_region: Vec<&[Complex64]> = affine
        .part_of_region
        .iter()
        .map(|&part| &weights[part][..])
        .collect();
    form.sums(
        &affine.discrete.problem.media,
        &affine.by_region(&scaling.factors),
        &by_region,
    )
}

/// Each region's loss in the particle, from its energy in the family. But a part with no load has its
/// energy exactly, and its regions share that.
fn losses<T: Scalar>(
    projection: &Projection<'_, T>,
    host: &Host<T>,
    scaling: &Scaling<T>,
    solution: &Block,
    energies: &[f64],
) -> Vec<f64> {
    let (affine, mut losses) = (projection.affine, vec![0.0; energies.len()]);
    for (part, scale) in scaling.scales.iter().enumerate() {
        let regions = (0..energies.len()).filter(|&region| {
            affine.part_of_region[region] == part
                && region != host.region
                && !affine.discrete.is_substrate(region)
        });
        let sum: f64 = regions.clone().map(|region| energies[region]).sum();
        if sum == 0.0 {
            continue;
        }
        let energy = if affine.is_passive(part) {
            quadratic_form(projection.part(part), solution)
        } else {
            sum / scale.norm()
        };
        regions.for_each(|region| losses[region] = scale.im * energy * (energies[region] / sum));
    }
    losses
}
