//! One point's outputs and estimates, from small matrices that all points share.

use std::cell::LazyCell;
use std::ops::Range;

use num_complex::Complex64;
use signfem_space::Scalar;

use super::family::Family;
use super::functionals::Functionals;
use super::growth::Growth;
use super::induced::Moments;
use super::interpolation::{INTERPOLATION, SPARE};
use super::losses::losses;
use super::patches::Inside;
use super::point::SweepPoint;
use super::pollution::Pollution;
use super::resonance;
use super::stationary::Stationary;
use crate::discrete::Host;
use crate::discrete::blocks::{Block, column_forms, padded};
use crate::estimate::{Norms, ResidualForm, floor, quadratic};
use crate::options::Method;
use crate::outputs::{Emitter, Induced, Integrals, Measurements, Spot, evaluate};
use crate::problem::Surroundings;
use crate::solution::{Probe, sizes};
use crate::warning::Warning;

pub(super) struct Tables<'a, T> {
    pub(super) growth: &'a Growth<'a, T>,
    /// Each point's coordinates, and for each load the `ρ²` that a real problem drops.
    pub(super) solutions: &'a [Block],
    pub(super) discarded: Vec<Vec<f64>>,
    pub(super) family: &'a Family<T>,
    /// For each point and load, `ρ²` within regions and between them.
    pub(super) residuals: Vec<Vec<[f64; 2]>>,
    /// Each region's, on the family.
    pub(super) energies: Vec<Block>,
    /// For each load of each point.
    pub(super) insides: Vec<Inside<T>>,
    pub(super) stationary: Stationary<'a, T>,
    pub(super) pollution: Pollution,
    pub(super) probes: &'a [Probe],
    pub(super) functionals: Functionals<'a>,
    /// The residuals of the cells around each probe.
    pub(super) around_probes: Vec<Vec<ResidualForm>>,
    /// In a field, with each point's strongest outside the corner elements.
    pub(super) field: Option<(&'a Host<T>, Moments, Vec<Spot>)>,
    pub(super) emitter: Option<(&'a Emitter, Functionals<'a>)>,
    /// The vectors whose images the basis lacks.
    pub(super) newest: [Range<usize>; 2],
    pub(super) method: Method,
    /// The basis's error that will do, as a part of the mesh's.
    pub(super) share: f64,
    /// As in [`Options`](crate::Options).
    pub(super) sufficient: Option<f64>,
    /// The largest `ρ²` over its energy among the points.
    pub(super) roughest: f64,
    pub(super) unknowns: usize,
}

pub(super) struct Found<T> {
    pub(super) point: SweepPoint<T>,
    /// The energy of the basis's error that will do.
    pub(super) allowed: f64,
    /// The error of the corner elements' interpolation, over what will do.
    pub(super) excess: f64,
    /// Real numbers cannot hold what a corner absorbs.
    pub(super) is_representable: bool,
}

impl<T: Scalar> Tables<'_, T> {
    pub(super) fn point(&self, point: usize) -> Found<T> {
        let (projection, scaling) = (&self.growth.projection, &self.growth.scalings[point]);
        let (affine, problem) = (projection.affine, projection.affine.discrete.problem);
        let (solution, approximation) =
            (&self.solutions[point], &self.growth.approximations()[point]);
        let (factors, inside) = (
            affine.by_region(&scaling.factors),
            &self.insides[point * solution.ncols()],
        );
        let factorised = LazyCell::new(|| scaling.factorised(projection));
        let (totals, mut norms): (Vec<_>, Vec<Norms>) =
            self.norms(point, &factors).into_iter().unzip();
        let mut bias = 0.0_f64;
        let mesh_error = norms
            .iter()
            .map(Norms::stationary_error)
            .fold(0.0, f64::max);
        for (norms, of_load) in norms.iter_mut().zip(self.biases(point)) {
            (norms.basis, bias) = (norms.basis + of_load, bias.max(of_load));
        }

        let (mut at_probes, blurs) =
            self.sample(point, &self.functionals, &factors, || &factorised);
        self.add_squares(point, &mut at_probes);
        let (integrals, losses) = if let Some((host, moments, spots)) = &self.field {
            let induced = Induced {
                sums: moments.at(scaling, scaling.fields(), solution),
                reaction: self.stationary.reaction(point),
                spot: spots[point].larger(inside.spot),
            };
            let mut losses = losses(projection, host, scaling, solution, &totals[0]);
            (inside.losses.iter()).for_each(|&(region, loss)| losses[region] += loss);
            (Integrals::Field(host, induced), losses)
        } else if let Some((emitter, surfaces)) = &self.emitter {
            let (mut at_surfaces, blurs) = self.sample(point, surfaces, &factors, || &factorised);
            (at_surfaces.iter_mut().zip(blurs))
                .for_each(|(sampled, blur)| sampled.basis[1] += blur[1]);
            let integrals = Integrals::Emitter {
                emitter,
                at_surfaces,
                reaction: self.stationary.reaction(point),
                absorbs: inside.absorbs,
            };
            (integrals, Vec::new())
        } else if let Surroundings::Lattice { .. } = problem.surroundings {
            let integrals = Integrals::Lattice {
                forms: self.stationary.lattice(point),
                others: norms[1..].to_vec(),
            };
            (integrals, Vec::new())
        } else {
            (Integrals::Closed, Vec::new())
        };
        let mut outputs = evaluate(&Measurements {
            problem,
            factors: &factors,
            norms: norms[0],
            within: self.residuals[point][0][0],
            energy_in: &|region| totals[0][region],
            probes: self.probes,
            at_probes,
            integrals,
            losses,
            unbiased: None,
        });
        let estimates = &mut outputs.estimates;
        let spare = SPARE * self.sufficient.unwrap_or(0.0);
        // The energy of an error that takes the spare part from a stationary output.
        let harmless = (estimates.polarizability.or(estimates.effective)).map_or(0.0, |estimate| {
            let errors = norms.iter().map(Norms::stationary_error);
            errors.fold(0.0, f64::max) * spare / estimate
        });
        let mut excess = bias / mesh_error.max(harmless / INTERPOLATION);
        for (probe, [value, gradient]) in blurs.into_iter().enumerate() {
            let blur = (value / estimates.scales[probe][0])
                .max(gradient / estimates.scales[probe][1])
                .max(0.0);
            estimates.probes[probe] += blur;
            excess = excess.max(blur / estimates.probe_terms[probe][0].max(spare / INTERPOLATION));
        }
        let residual = norms.iter().map(|norms| norms.residual).fold(0.0, f64::max);
        // What is of first order in the field's error must stay as good as at the worst point.
        let roughest = self.share * self.share * self.roughest * norms[0].energy;
        let allowed = (estimates.probe_terms.iter())
            .map(|[mesh, basis]| {
                approximation.error * ((self.share * mesh).max(spare) / basis).powi(2)
            })
            .fold(
                (self.share * self.share * residual).max(harmless.min(roughest)),
                f64::min,
            );
        let doubt = (scaling
            .eigenvalue
            .map(|value| Warning::NearEigenvalue(2.0 * value)))
        .or_else(|| {
            resonance::warning(
                projection,
                scaling,
                || &factorised,
                &self.newest,
                self.method,
            )
        });
        let insides = &self.insides[point * solution.ncols()..][..solution.ncols()];
        let is_representable = T::IS_COMPLEX || !insides.iter().any(|inside| inside.absorbs);
        let functions = || {
            (
                self.family.values.clone(),
                self.family.weights([point, 0], T::one()),
            )
        };
        Found {
            point: SweepPoint {
                functions: problem.mesh().is_revolved().then(functions),
                inner_values: inside.values.clone(),
                converged: approximation.error <= allowed.max(approximation.rounding())
                    && self.growth.is_settled(point),
                warnings: affine.discrete.warnings().chain(doubt).collect(),
                ..SweepPoint::new(outputs, self.unknowns)
            },
            allowed,
            is_representable,
            excess: excess / INTERPOLATION,
        }
    }

    /// A point's `ρ²` over its energy, for the first load.
    pub(super) fn roughness(&self, point: usize) -> f64 {
        let factors = &self.growth.scalings[point].factors;
        let norms = self.norms(point, &self.growth.projection.affine.by_region(factors))[0].1;
        norms.residual / norms.energy
    }

    /// For each load: each region's `∫|ε||∇u|²` outside the corner elements, and the norms.
    fn norms(&self, point: usize, factors: &[T]) -> Vec<(Vec<f64>, Norms)> {
        let (projection, approximation) = (
            &self.growth.projection,
            &self.growth.approximations()[point],
        );
        let (discrete, loads) = (projection.affine.discrete, approximation.change.ncols());
        let errors = if loads > 1 && approximation.error.is_finite() {
            let energy = self.growth.scalings[point].energy_matrix(projection);
            column_forms(
                energy.view(),
                &padded(&approximation.change, projection.width()),
            )
        } else {
            vec![approximation.error; loads]
        };
        let of_load = |(load, basis): (usize, f64)| {
            let (inside, mut weights) = (
                &self.insides[point * loads + load],
                self.family.weights([point, load], T::one()),
            );
            weights.push(Complex64::ZERO);
            let (mut totals, mut energy) = (Vec::new(), inside.energy);
            for (gram, factor) in self.energies.iter().zip(factors) {
                // Less the applied field, if `scattered` is one.
                let mut of = |scattered: f64| {
                    weights[self.family.width] = scattered.into();
                    quadratic(gram, &weights) * factor.abs()
                };
                let total = of(0.0);
                energy += discrete.applied().map_or(total, |_| of(1.0).min(total));
                totals.push(total);
            }
            let outside: f64 = self.residuals[point][load].iter().sum();
            let norms = Norms {
                residual: outside + inside.residual + self.discarded[point][load],
                basis,
                energy,
                neglect: inside.neglect,
                floor: floor(discrete.problem, energy, discrete.truncation()),
            };
            (totals, norms)
        };
        errors.into_iter().enumerate().map(of_load).collect()
    }

    /// For each load, what the corner elements' interpolation may take from a stationary output; none without them.
    fn biases(&self, point: usize) -> Vec<f64> {
        let (scaling, solution) = (&self.growth.scalings[point], &self.solutions[point]);
        let Some(blend) = &scaling.blend else {
            return Vec::new();
        };
        let induced = self.field.as_ref().map_or(0.0, |(host, moments, _)| {
            let [own, rival] = [&blend.weights, &blend.rival]
                .map(|weights| moments.at(scaling, &weights.fields, solution));
            sizes((T::zero(), [0, 1, 2].map(|axis| own[axis] - rival[axis])))[1]
                * host.strength().sqrt()
        });
        let insides = self.insides[point * solution.ncols()..].iter();
        (self.stationary.changes(point).into_iter().zip(insides))
            .map(|(change, inside)| change + induced + blend.slack * inside.energy)
            .collect()
    }
}
