//! A sweep whose problems differ only by factors on ε: one mesh, and one reduced basis.

use super::points::Answer;
use crate::advice::accuracy::Outline;
use crate::advice::posedness::Assessor;
use crate::advice::{gain, open_domain};
use crate::error::StudyError;
use crate::report::{Probe, Response, SweepPoint, Timings, timed};
use crate::setup::blame::blame;
use crate::setup::domain::Domain;
use crate::setup::equation::{self, Equation};
use crate::setup::options::options;
use crate::setup::probes;
use crate::solved::{Stop, adapt, solve_on};
use rayon::prelude::*;
use signfem_analysis::Assessment;
use signfem_control::Observer;
use signfem_problem::{Method, Permittivity, Problem, Region};
use signfem_space::{Complex64, Scalar};
use std::time::Instant;

/// The mesh is refined until the worst point meets this part of the tolerance, so that its neighbours meet it too.
const MARGIN: f64 = 0.6;
/// The most sweeps on the way to a tolerance.
const MOST_ROUNDS: usize = 24;
/// The most points that refinement may fail at before it is given up.
const MOST_FAILURES: usize = 3;

pub(super) struct Together<'a> {
    problems: &'a [(f64, Problem)],
    /// The one whose ε the factors multiply.
    reference: &'a Problem,
    factors: Vec<Vec<Complex64>>,
}

/// The sweep on one mesh.
struct Round {
    /// Each with its largest estimate, as far as refinement can lower it.
    points: Vec<(Answer, f64)>,
    factorised_once: bool,
}

impl<'a> Together<'a> {
    /// `None` where each problem needs a solve of its own. Error norms need the whole field, so they
    /// are given up for speed only on a fixed mesh with other outputs.
    pub(super) fn new(problems: &'a [(f64, Problem)]) -> Option<Self> {
        let first = &problems[0].1;
        let has_output = first.field.is_some() || !first.probes.is_empty();
        let has_exact = first.regions.iter().any(|region| region.exact.is_some());
        if first.solver.method == Method::Tikhonov
            || (has_exact && (!has_output || first.solver.tolerance.is_some()))
        {
            return None;
        }
        let reference = problems
            .iter()
            .map(|pair| &pair.1)
            .find(|problem| !problem.regions.iter().any(vanishes))?;
        let factors: Option<_> = problems
            .par_iter()
            .map(|(_, problem)| problem.factors_over(reference))
            .collect();
        Some(Self {
            problems,
            reference,
            factors: factors?,
        })
    }

    /// Each point, and whether all were solved on the reduced basis.
    ///
    /// With a tolerance, single solves refine the mesh for the worst point, until a sweep finds none above it.
    pub(super) fn solve(
        &self,
        domain: Domain,
        observer: &dyn Observer,
        timings: &mut Timings,
    ) -> Result<(Vec<Answer>, bool), StudyError> {
        let (outline, assessments) = timed(&mut timings.analysis, || {
            let mut assessor = Assessor::new(self.reference, &domain);
            let assessments: Result<Vec<Assessment>, _> = self
                .problems
                .iter()
                .map(|(_, problem)| assessor.assess(problem))
                .collect();
            (Outline::of(self.reference, &domain), assessments)
        });
        let assessments = assessments?;
        let mut domain = timed(&mut timings.solve, || domain.renumbered());
        let mut round = self.round(&domain, outline, observer, timings)?;
        let tolerance = self.reference.solver.tolerance.unwrap_or(f64::INFINITY);
        // Where refinement has been given up, and why. No mesh helps in a critical interval.
        let mut stops: Vec<Option<Stop>> = (assessments.iter())
            .map(|assessment| (assessment.well_posed() == Some(false)).then_some(Stop::Stalled))
            .collect();
        let (mut failures, mut last) = (0, Stop::Stalled);
        for _ in 0..MOST_ROUNDS {
            let open = (0..stops.len())
                .filter(|&point| stops[point].is_none() && round.points[point].1 > tolerance);
            let Some(worst) = open.max_by(|&a, &b| round.points[a].1.total_cmp(&round.points[b].1))
            else {
                break;
            };
            let goal = (MARGIN * tolerance, round.points[worst].1);
            match self.refine_for(
                worst,
                &domain,
                goal,
                (outline, &assessments[worst]),
                observer,
                timings,
            ) {
                Ok((finer, stop @ (None | Some(Stop::Unknowns)))) => {
                    domain = finer;
                    round = self.round(&domain, outline, observer, timings)?;
                    last = stop.unwrap_or(last);
                }
                // A point at a resonance must not leave its mesh to the others.
                found => {
                    (stops[worst], failures) = (
                        found.ok().and_then(|found| found.1).or(Some(Stop::Stalled)),
                        failures + 1,
                    )
                }
            }
            if last == Stop::Unknowns || failures == MOST_FAILURES {
                break;
            }
        }
        let finish = |(((answer, worst), stop), assessment): (
            ((Answer, f64), Option<Stop>),
            &Assessment,
        )| {
            let mut point = answer?;
            point.warnings.splice(..0, assessment.warning());
            point.warnings.extend((worst > tolerance).then(|| {
                stop.unwrap_or(last)
                    .warning(self.reference, worst, tolerance)
            }));
            Ok(point)
        };
        Ok((
            round
                .points
                .into_iter()
                .zip(stops)
                .zip(&assessments)
                .map(finish)
                .collect(),
            round.factorised_once,
        ))
    }

    /// A mesh on which one point meets the `goal`, where the sweep gave it the estimate `swept`.
    fn refine_for(
        &self,
        point: usize,
        domain: &Domain,
        (goal, swept): (f64, f64),
        (outline, assessment): (Outline, &Assessment),
        observer: &dyn Observer,
        timings: &mut Timings,
    ) -> Result<(Domain, Option<Stop>), StudyError> {
        let mut problem = self.problems[point].1.clone();
        // A single solve needs an ε that is not zero, and the mesh depends little on how small it is.
        for (region, reference) in problem.regions.iter_mut().zip(&self.reference.regions) {
            if vanishes(region) {
                region.epsilon.value =
                    Permittivity::Scalar(&reference.epsilon.mean() * &1e-9.into());
            }
        }
        problem.solver.tolerance = Some(goal);
        let mut solved = solve_on(&problem, domain.clone(), Some(outline), &())?;
        // The two estimates sample the error differently, and it is the sweep's that must be met.
        let goal = goal * (solved.worst / swept).min(1.0);
        if solved.worst < MARGIN * swept {
            problem.solver.tolerance = Some(goal);
            solved = solve_on(&problem, solved.domain, Some(outline), &())?;
        }
        let (solved, stop) = adapt(&problem, solved, assessment, goal, observer)?;
        timings.add(&solved.report.timings);
        Ok((solved.domain, stop))
    }

    fn round(
        &self,
        domain: &Domain,
        outline: Outline,
        observer: &dyn Observer,
        timings: &mut Timings,
    ) -> Result<Round, StudyError> {
        if self.problems.iter().all(|(_, problem)| problem.is_real()) {
            self.round_in::<f64>(domain, outline, observer, timings)
        } else {
            self.round_in::<Complex64>(domain, outline, observer, timings)
        }
    }

    fn round_in<T: Scalar>(
        &self,
        domain: &Domain,
        outline: Outline,
        observer: &dyn Observer,
        timings: &mut Timings,
    ) -> Result<Round, StudyError> {
        let (reference, mesh) = (self.reference, &domain.mesh);
        let places = timed(&mut timings.analysis, || probes::points(reference, mesh))?;
        let solving = Instant::now();
        let space = equation::space(reference, mesh)?;
        let Equation { transmission, open } = Equation::<T>::new(reference, domain, &space)?;
        let factors: Vec<_> = (self.factors.iter())
            .map(|point| point.iter().copied().map(T::from_complex).collect())
            .collect();
        let found = transmission.sweep_each(
            &factors,
            &places,
            &options(&reference.solver, mesh)?,
            observer,
        );
        let found = found.map_err(blame(reference, mesh))?;
        timings.solve += solving.elapsed().as_secs_f64();

        let factorised_once = found.iter().flatten().all(|point| point.factorised_once);
        let point = |(found, (value, problem)): (
            Result<signfem_control::SweepPoint<T>, _>,
            &(f64, Problem),
        )| {
            let found = match found {
                Ok(found) => found,
                Err(error) => return (Err(blame(problem, mesh)(error)), 0.0),
            };
            let estimates = outline.added_to(&found.estimates);
            let response =
                Response::new(found.response, estimates.polarizability, mesh.dimension());
            let warnings = [
                domain.warnings.clone(),
                open_domain::warnings(open.as_ref(), problem),
                gain::warnings(problem, mesh),
                found.warnings.iter().map(ToString::to_string).collect(),
                outline.warnings(&found.estimates, problem.solver.tolerance),
            ];
            let point = SweepPoint {
                value: *value,
                probes: Probe::all(&places, &found.probes, &estimates, mesh.dimension()),
                polarizability: response.as_ref().map(|response| response.polarizability),
                response,
                estimate: Some(estimates.field),
                order: space.degree(),
                unknowns: found.unknowns,
                converged: found.converged,
                warnings: warnings.concat(),
                error: None,
            };
            (Ok(point), found.estimates.worst())
        };
        Ok(Round {
            points: found.into_iter().zip(self.problems).map(point).collect(),
            factorised_once,
        })
    }
}

fn vanishes(region: &Region) -> bool {
    region.epsilon.mean().constant() == Some(Complex64::ZERO)
}
