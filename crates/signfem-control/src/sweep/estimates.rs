//! Each point's outputs and estimates, from one pass over the mesh for all points.
//!
//! The residual and the energy are quadratic in the weights of a [`Family`], and the error's
//! equation is linear in them.

use std::ops::Range;

use ndarray::Array2;
use num_complex::Complex64;
use rayon::prelude::*;
use signfem_space::Scalar;

use super::family::Family;
use super::growth::Growth;
use super::hot_spot::hot_spots;
use super::outputs::{Functionals, induced, reaction};
use super::point::SweepPoint;
use super::pollution::{Pollution, residuals};
use super::resonance;
use super::state::State;
use crate::answer::{
    Emitter, Estimates, Evidence, Host, Inspector, Neglect, Probe, ResidualForm, Response,
    Surroundings, quadratic, sizes,
};
use crate::discrete::blocks::Block;
use crate::error::ControlError;
use crate::options::Method;
use crate::reduction::{Affine, Projection, form};

/// The energy that a family may leave out, as a part of a point's `ρ²`.
const NEGLIGIBLE: f64 = 0.05;
/// The basis's error that will do, as a part of the mesh's: in the field, and at each probe.
const SMALL: f64 = 0.3;
/// The same for a basis that is dear. That comes of points among the mesh's spurious modes, and what is
/// left to resolve there is the mesh's own error.
const TOLERABLE: f64 = 1.0;

pub(super) struct Judge<'a, T> {
    pub(super) host: Option<&'a Host<T>>,
    pub(super) emitter: Option<&'a Emitter>,
    pub(super) probes: &'a [Probe],
    /// The last vectors of the survey.
    pub(super) surveyed: Range<usize>,
    pub(super) method: Method,
}

/// A family that holds every point well enough, with what a pass over the mesh found.
struct Measured<T> {
    family: Family<T>,
    /// Each point's `ρ²`, within regions and between them.
    residuals: Vec<[f64; 2]>,
    loads: Vec<Array2<T>>,
}

impl<T: Scalar> Judge<'_, T> {
    /// Also tells each point what error it may have. Those within that have `converged`.
    pub(super) fn judge(
        &self,
        growth: &mut Growth<'_, T>,
    ) -> Result<Vec<SweepPoint<T>>, ControlError> {
        let (solutions, discarded): (Vec<Block>, Vec<f64>) = growth
            .states
            .par_iter()
            .map(|state| state.settled(&growth.projection))
            .unzip();
        let Measured {
            family,
            residuals,
            loads,
        } = self.measure(growth, &solutions);
        let pollution = Pollution::new(&mut growth.projection, &loads, &family, &growth.states)?;
        drop(loads);

        let (projection, states) = (&growth.projection, &growth.states);
        let (affine, discrete) = (projection.affine, projection.affine.discrete);
        let (problem, inspector) = (discrete.problem, inspector(affine, &family));
        let (energies, spots) = rayon::join(
            || inspector.energies(),
            || self.host.map(|_| hot_spots(affine, &family, states)),
        );
        let patch = |probe: &Probe| {
            probe
                .patch(problem.mesh())
                .map(|cell| inspector.cell_form(cell))
                .collect()
        };
        let patches: Vec<Vec<ResidualForm>> = self.probes.par_iter().map(patch).collect();
        let functionals = Functionals::new(projection, self.probes);
        let induced = self.host.map(|host| induced(projection, host));
        let emitter = self
            .emitter
            .map(|emitter| (emitter, Functionals::new(projection, &emitter.surfaces)));
        let reaction = discrete.applied().map(|_| reaction(projection));
        let newest = [
            self.surveyed.clone(),
            growth.checked[0].max(self.surveyed.end)..projection.width(),
        ];
        let (unknowns, share) = (
            discrete.unknowns(),
            if growth.is_dear() { TOLERABLE } else { SMALL },
        );

        let verdict = |point: usize| {
            let (state, [within, between]) = (&states[point], residuals[point]);
            let (weights, factors) = (
                weights(&family, states, point),
                affine.by_region(&state.factors),
            );
            let (solution, factorised) = (
                State::padded(&solutions[point], projection),
                state.factorised(projection),
            );
            // A region's ∫|ε||∇u|², less the applied field if `scattered` is one.
            let energy = |region: usize, scattered: f64| {
                let last = Into::<Complex64>::into(factors[region]) * scattered;
                let weights = [&weights[affine.part_of_region[region]][..], &[last]].concat();
                quadratic(&energies[region], &weights) / factors[region].abs()
            };
            let residual = within + between + discarded[point];
            let evidence = Evidence {
                problem,
                host: self.host,
                factors: &factors,
                residual: residual + state.error,
                neglect: Neglect::default(),
                absorbs: false,
                energy: (0..factors.len())
                    .map(|region| energy(region, 1.0).min(energy(region, 0.0)))
                    .sum(),
            };
            let readings = functionals.read_solution(projection, &solution, &factors);
            let reaction = reaction
                .as_ref()
                .map_or(T::zero(), |of| of(state, &solution));
            let emission = emitter.as_ref().map(|(emitter, surfaces)| {
                let real = |(value, normals): (Complex64, [Complex64; 3])| {
                    (T::from_complex(value), normals.map(T::from_complex))
                };
                let readings: Vec<_> = surfaces.read(&solution).into_iter().map(real).collect();
                let changes = surfaces.read(&State::padded(&state.change, projection));
                let errors: Vec<f64> = (pollution
                    .at(surfaces, &factorised, &weights)
                    .into_iter()
                    .zip(changes))
                .map(|(mesh, basis)| evidence.raise(within) * mesh[1] + sizes(basis)[1])
                .collect();
                emitter.emission(&evidence, &readings, &errors, reaction)
            });
            let changes = functionals.read(&State::padded(&state.change, projection));
            let (pollution, mut allowed) = (
                pollution.at(&functionals, &factorised, &weights),
                share * share * residual,
            );
            let probe = |(index, probe): (usize, &Probe)| {
                let squares: Vec<f64> = patches[index]
                    .iter()
                    .map(|form| sums(affine, form, state, &weights).iter().sum())
                    .collect();
                let around = Surroundings {
                    squares: &squares,
                    pollution: pollution[index],
                    within,
                };
                let (estimate, scales) =
                    evidence.probe(probe, readings[index], &around, |region| {
                        energy(region, 0.0)
                    });
                let [value, gradient] = sizes(changes[index]);
                let own = (value / scales[0]).max(gradient / scales[1]).max(0.0);
                allowed = allowed.min(state.error * (share * estimate / own).powi(2));
                (estimate + own, scales)
            };
            let (probes, scales) = self.probes.iter().enumerate().map(probe).unzip();
            let induced = induced.as_ref().map(|of| of(state, &solution, reaction));
            let polarizability = induced.map(|found| found.0);
            let estimates = Estimates {
                scattering: None,
                effective: None,
                field: evidence.field(),
                sensitivity: emission.map_or(evidence.sensitivity(polarizability), |found| {
                    found.sensitivity
                }),
                emission: emission.map(|found| found.estimate),
                polarizability: polarizability.and_then(|value| evidence.polarizability(value)),
                probes,
                scales,
            };
            let response = self.host.zip(induced).zip(spots.as_ref()).map(
                |((host, (polarizability, moment)), spots)| Response {
                    polarizability,
                    moment,
                    absorption: absorption(projection, host, state, &solution, |region| {
                        energy(region, 0.0)
                    }),
                    enhancement: (spots[point].square / host.strength()).sqrt(),
                    place: spots[point].place(problem.space),
                },
            );
            let doubt = resonance::warning(projection, state, &factorised, &newest, self.method);
            let answer = SweepPoint {
                scattering: None,
                effective: None,
                probes: readings,
                polarizability,
                response,
                emission: emission.map(|found| found.rates),
                functions: problem
                    .mesh()
                    .is_revolved()
                    .then(|| (family.values.clone(), family.weights(point, T::one()))),
                estimates,
                unknowns,
                converged: state.error <= allowed.max(Growth::rounding(state)),
                factorised_once: true,
                warnings: discrete
                    .exterior_warning()
                    .into_iter()
                    .chain(doubt)
                    .collect(),
            };
            (answer, allowed)
        };
        let (points, allowed): (Vec<_>, Vec<f64>) =
            (0..states.len()).into_par_iter().map(verdict).unzip();
        drop((induced, reaction));
        // With a margin, since `ρ²` falls a little as the basis grows.
        (growth.states.iter_mut().zip(allowed))
            .for_each(|(state, allowed)| state.allowed = Some(0.7 * allowed));
        Ok(points)
    }

    fn measure(&self, growth: &Growth<'_, T>, solutions: &[Block]) -> Measured<T> {
        let (affine, states) = (growth.projection.affine, &growth.states);
        let mut allowed: Vec<f64> = states
            .iter()
            .map(|state| 0.5 * growth.allowed(state))
            .collect();
        loop {
            let family = Family::new(&growth.projection, states, solutions, &allowed);
            let (form, loads) = residuals(
                affine,
                &inspector(affine, &family),
                family.width,
                !self.probes.is_empty() || self.emitter.is_some(),
            );
            let of_point = |point: usize| {
                sums(
                    affine,
                    &form,
                    &states[point],
                    &weights(&family, states, point),
                )
            };
            let residuals: Vec<[f64; 2]> =
                (0..states.len()).into_par_iter().map(of_point).collect();
            let limits = residuals
                .iter()
                .map(|[within, between]| NEGLIGIBLE * (within + between));
            if !family
                .misses
                .iter()
                .zip(limits.clone())
                .any(|(&miss, limit)| miss > limit)
            {
                return Measured {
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

fn inspector<'a, T: Scalar>(affine: &'a Affine<'a, T>, family: &'a Family<T>) -> Inspector<'a, T> {
    let columns = vec![&family.values[..]; affine.part_of_region.len()];
    Inspector::new(affine.discrete.problem, affine.discrete.applied(), columns)
}

/// Each part's weights in the family.
fn weights<T: Scalar>(
    family: &Family<T>,
    states: &[State<T>],
    point: usize,
) -> Vec<Vec<Complex64>> {
    states[point]
        .factors
        .iter()
        .map(|&factor| family.weights(point, factor))
        .collect()
}

fn sums<T: Scalar>(
    affine: &Affine<'_, T>,
    form: &ResidualForm,
    state: &State<T>,
    weights: &[Vec<Complex64>],
) -> [f64; 2] {
    let by_region: Vec<&[Complex64]> = affine
        .part_of_region
        .iter()
        .map(|&part| &weights[part][..])
        .collect();
    form.sums(
        &affine.discrete.problem.media,
        &affine.by_region(&state.factors),
        &by_region,
    )
}

/// From each region's `energy` in the family; but a part with no load has its own exactly.
fn absorption<T: Scalar>(
    projection: &Projection<'_, T>,
    host: &Host<T>,
    state: &State<T>,
    solution: &Block,
    energy: impl Fn(usize) -> f64,
) -> f64 {
    let parts = &projection.affine.part_of_region;
    let loss = |(part, scale): (usize, &Complex64)| {
        let regions =
            (0..parts.len()).filter(|&region| parts[region] == part && region != host.region);
        let energy = if projection.affine.is_passive(part) {
            form(projection.part(part), solution)
        } else {
            regions.map(&energy).sum::<f64>() / scale.norm()
        };
        scale.im * energy
    };
    let is_substrate = |part: usize| {
        (0..parts.len())
            .any(|region| parts[region] == part && projection.affine.discrete.is_substrate(region))
    };
    (state.scales.iter().enumerate())
        .filter(|pair| !is_substrate(pair.0))
        .map(loss)
        .sum::<f64>()
        / ((host.epsilon * state.factors[parts[host.region]]).abs() * host.strength())
}
