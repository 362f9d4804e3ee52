//! A family on one mesh. With a tolerance, single solves refine that for the worst point, until a sweep finds
//! none above it.

use super::adaptive::{Adapted, Refiner};
use super::orders;
use crate::answer::Answer;
use crate::error::StudyError;
use crate::models::{Each, Family, Refinable, Setup};
use crate::report::{Timings, timed};
use crate::setup::domain::Domain;
use crate::tolerance::Tolerance;
use crate::warning::Stop;
use signfem_analysis::Assessment;
use signfem_solvers::Observer;
use std::sync::Arc;

/// The mesh is refined until the worst point meets this part of the tolerance, so that its neighbours meet it too.
const MARGIN: f64 = 0.6;
/// A solve's estimate below this part of the sweep's shows that the mesh is not at fault.
const WIDEST_GAP: f64 = 1e-2;
/// The most sweeps on the way to a tolerance.
const MOST_ROUNDS: usize = 24;
/// The most points that refinement may fail at before it is given up.
const MOST_FAILURES: usize = 3;
/// So many points meet this part of the tolerance, so that those between them meet all of it.
const SCOUTS: usize = 9;
const SCOUTING: f64 = 0.5;
/// The worst of those, which the mesh is refined for.
const WORST_SCOUTS: usize = 3;

pub(crate) fn sweep<M: Refinable>(
    family: &Family,
    domain: Domain,
    observer: &dyn Observer,
    timings: &mut Timings,
) -> Result<Each<Answer>, StudyError> {
    let Setup {
        model,
        domain,
        assessments,
    } = M::set_up(family.reference, &family.problems, domain, timings)?;
    let all = Rounds {
        model: &model,
        family,
        assessments: &assessments,
        observer,
    };
    let (mut domain, count) = (
        timed(&mut timings.solve, || domain.renumbered()),
        family.problems.len(),
    );
    if M::has_dear_sweeps(&domain)
        && count > 2 * SCOUTS
        && let Some(tolerance) = Tolerance::of_outputs(family.reference)
    {
        let chosen = Vec::from_iter((0..SCOUTS).map(|scout| scout * (count - 1) / (SCOUTS - 1)));
        let scouts = Rounds {
            family: &family.select(&chosen),
            assessments: &Vec::from_iter(chosen.iter().map(|&point| assessments[point].clone())),
            ..all
        };
        domain = scouts.scout(domain, tolerance.times(SCOUTING), timings)?;
    }
    all.run(domain, timings)
}

struct Rounds<'a, M> {
    model: &'a M,
    family: &'a Family<'a>,
    assessments: &'a [Arc<Assessment>],
    observer: &'a dyn Observer,
}

impl<M: Refinable> Rounds<'_, M> {
    /// A mesh that is likely to meet the `goal` at each point. No sweep confirms it.
    fn scout(
        &self,
        mut domain: Domain,
        goal: Tolerance,
        timings: &mut Timings,
    ) -> Result<Domain, StudyError> {
        let answers = orders::sweep(self.model, self.family, &domain, self.observer, timings)?;
        let mut open = Vec::from_iter(estimates(&answers, goal).filter(|&(point, estimate)| {
            estimate > goal.value && !self.assessments[point].defeats_refinement()
        }));
        open.sort_by(|a, b| b.1.total_cmp(&a.1));
        for &(point, _) in open.iter().take(WORST_SCOUTS) {
            match self.refine_for(point, 0.0, &domain, goal, timings) {
                Ok((finer, None)) => domain = finer,
                _ => break,
            }
        }
        Ok(domain)
    }

    /// The sweep on a mesh on which each point meets the tolerance.
    fn run(&self, mut domain: Domain, timings: &mut Timings) -> Result<Each<Answer>, StudyError> {
        let sweep = |domain: &Domain, timings: &mut Timings| {
            orders::sweep(self.model, self.family, domain, self.observer, timings)
        };
        let mut answers = sweep(&domain, timings)?;
        let tolerance = Tolerance::of_outputs(self.family.reference);
        // Where refinement has been given up, and why. No mesh helps in a critical interval without an element.
        let mut stops: Vec<Option<Stop>> = (self.assessments.iter())
            .map(|assessment| assessment.defeats_refinement().then_some(Stop::Stalled))
            .collect();
        let (mut failures, mut last) = (0, Stop::Stalled);
        for tolerance in std::iter::repeat_n(tolerance, MOST_ROUNDS).flatten() {
            let open = estimates(&answers, tolerance)
                .filter(|&(point, estimate)| stops[point].is_none() && estimate > tolerance.value);
            let Some((worst, estimate)) = open.max_by(|a, b| a.1.total_cmp(&b.1)) else {
                break;
            };
            match self.refine_for(worst, estimate, &domain, tolerance.times(MARGIN), timings) {
                Ok((finer, stop @ (None | Some(Stop::Unknowns(_))))) => {
                    domain = finer;
                    answers = sweep(&domain, timings)?;
                    last = stop.unwrap_or(last);
                }
                // A point at a resonance must not leave its mesh to the others.
                failed => {
                    stops[worst] = failed
                        .ok()
                        .and_then(|(_, stop)| stop)
                        .or(Some(Stop::Stalled));
                    failures += 1;
                }
            }
            if matches!(last, Stop::Unknowns(_)) || failures == MOST_FAILURES {
                break;
            }
        }
        for ((answer, stop), assessment) in answers.iter_mut().zip(stops).zip(self.assessments) {
            let Ok(answer) = answer else { continue };
            answer.warn_of_posedness(assessment);
            answer
                .warn(tolerance.and_then(|tolerance| {
                    tolerance.warning(stop.unwrap_or(last), &answer.outputs)
                }));
        }
        Ok(answers)
    }

    /// A mesh on which one point meets the `goal`, where a sweep on this `domain` gave it the estimate `swept`, or else zero.
    fn refine_for(
        &self,
        point: usize,
        swept: f64,
        domain: &Domain,
        goal: Tolerance,
        timings: &mut Timings,
    ) -> Result<(Domain, Option<Stop>), StudyError> {
        let refiner = Refiner {
            model: self.model,
            problem: &self.family.alone(point),
            assessment: &self.assessments[point],
            observer: self.observer,
        };
        let first = refiner.solve(domain.clone(), timings)?;
        // The two estimates sample the error differently, and it is the sweep's that must be met.
        let goal = goal.times((goal.worst(&first.answer.outputs) / swept).clamp(WIDEST_GAP, 1.0));
        let Adapted { solution, stop, .. } = refiner.adapt(first, goal, timings)?;
        Ok((solution.domain, stop))
    }
}

/// Each point that has an answer, with its largest estimate as refinement sees it.
fn estimates(answers: &Each<Answer>, tolerance: Tolerance) -> impl Iterator<Item = (usize, f64)> {
    (answers.iter().enumerate()).filter_map(move |(point, answer)| {
        Some((point, tolerance.worst(&answer.as_ref().ok()?.outputs)))
    })
}
