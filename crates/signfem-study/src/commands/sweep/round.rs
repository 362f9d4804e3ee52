//! All points of a sweep on one mesh.

use super::points::Answer;
use crate::advice::accuracy::Outline;
use crate::error::StudyError;
use crate::report::{SweepPoint, Timings, timed};
use crate::setup::blame::blame;
use crate::setup::domain::Domain;
use crate::setup::equation::Equation;
use crate::setup::harmonic::{Harmonic, in_mesh};
use crate::setup::options::options;
use crate::setup::{emitter, probes, wave};
use crate::solved::{Findings, HotSpot, Outputs};
use rayon::prelude::*;
use signfem_control::{Light, Observer};
use signfem_problem::Problem;
use signfem_space::{Complex64, Scalar};
use std::time::Instant;

pub(super) struct Round {
    /// Each with its largest estimate, as far as refinement can lower it.
    pub(super) points: Vec<(Answer, f64)>,
    pub(super) factorised_once: bool,
}

/// A problem, those at each value, and their factors on its ε.
type Family<'a> = (&'a Problem, &'a [(f64, Problem)], &'a [Vec<Complex64>]);

impl Round {
    pub(super) fn run<T: Scalar>(
        (reference, problems, factors): Family,
        domain: &Domain,
        outline: Outline,
        observer: &dyn Observer,
        timings: &mut Timings,
    ) -> Result<Self, StudyError> {
        let mesh = &domain.mesh;
        let probes = timed(&mut timings.analysis, || probes::points(reference, mesh))?;
        let (solving, harmonics, options) = (
            Instant::now(),
            Harmonic::all(reference, mesh)?,
            options(&reference.solver, mesh)?,
        );
        let spaces = harmonics
            .iter()
            .map(|harmonic| harmonic.space(reference, mesh))
            .collect::<Result<Vec<_>, _>>()?;
        let places: Vec<_> = probes.iter().map(|&point| in_mesh(mesh, point)).collect();
        let factors: Vec<Vec<T>> = factors
            .iter()
            .map(|point| point.iter().copied().map(T::from_complex).collect())
            .collect();
        let (mut found, mut open) = (Vec::new(), None);
        for (harmonic, space) in harmonics.iter().zip(&spaces) {
            let equation = Equation::<T>::new(reference, domain, harmonic, space)?;
            let points = match lights(reference, problems, &factors) {
                Some(lights) => equation
                    .transmission
                    .spectrum(&lights, &places, &options, observer),
                None => equation
                    .transmission
                    .sweep_each(&factors, &places, &options, observer),
            };
            found.push(points.map_err(blame(reference, mesh))?);
            open = equation.open;
        }
        timings.solve += solving.elapsed().as_secs_f64();

        let (open, home) = (open.as_ref(), emitter::home(reference, mesh));
        let spot = open
            .filter(|_| reference.field.is_some())
            .and_then(|open| HotSpot::new(&harmonics, &spaces, &open.below));
        let point = |index: usize| {
            let (value, problem) = &problems[index];
            open.iter()
                .try_for_each(|open| emitter::check(problem, home, open.hosts[0]))?;
            let own = found.iter().map(|points| {
                points[index]
                    .as_ref()
                    .map_err(|error| blame(problem, mesh)(error.clone()))
            });
            let own = own.collect::<Result<Vec<_>, _>>()?;
            let spot = spot.as_ref().and_then(|spot| {
                let values = [own[0].values()?, own[1].values()?];
                Some(spot.find(|order, _| &values[order]))
            });
            let sum = Findings::sum(&harmonics, own, &probes, spot);
            let outputs = Outputs::new(problem, domain, (open, outline), &probes, &sum);
            let point = SweepPoint {
                value: *value,
                probes: outputs.probes,
                polarizability: outputs
                    .response
                    .as_ref()
                    .map(|response| response.polarizability),
                response: outputs.response,
                decay: outputs.decay,
                effective: outputs.effective,
                scattered: outputs.scattered,
                estimate: Some(outputs.estimate),
                order: spaces[0].degree(),
                unknowns: sum.unknowns,
                converged: sum.converged,
                warnings: outputs.warnings,
                error: None,
            };
            Ok((Ok(point), outputs.worst))
        };
        Ok(Self {
            points: (0..problems.len())
                .into_par_iter()
                .map(|index| point(index).unwrap_or_else(|error| (Err(error), 0.0)))
                .collect(),
            factorised_once: found
                .iter()
                .flatten()
                .flatten()
                .all(|point| point.factorised_once),
        })
    }
}

/// Each region's μ over that of `reference`, if those are constants.
pub(super) fn mu_factors(problem: &Problem, reference: &Problem) -> Option<Vec<Complex64>> {
    (problem.regions.iter().zip(&reference.regions))
        .map(|(new, old)| new.permeability().ratio(&old.permeability()))
        .collect()
}

/// The points of a sweep in a wave.
fn lights<T: Scalar>(
    reference: &Problem,
    problems: &[(f64, Problem)],
    factors: &[Vec<T>],
) -> Option<Vec<Light<T>>> {
    let light = |((_, problem), factors): (&(f64, Problem), &Vec<T>)| {
        let both = factors
            .iter()
            .zip(mu_factors(problem, reference)?)
            .map(|(&epsilon, mu)| [epsilon, T::from_complex(mu)]);
        Some(Light::new(wave::of(problem)?.wavenumber, both.collect()))
    };
    problems.iter().zip(factors).map(light).collect()
}
