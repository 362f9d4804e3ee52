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
/// A few points meet this part of the tolerance, so that those between them meet all of it.
const SCOUTING: f64 = 0.8;
const FEWEST_SCOUTS: usize = 6;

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
    // Where each point takes a solve, a few of them find the mesh.
    if M::lacks_basis(&domain)
        && count > 2 * FEWEST_SCOUTS
        && family.reference.solver.tolerance.is_some()
    {
        let gaps = count.isqrt().max(FEWEST_SCOUTS);
        let chosen = Vec::from_iter((0..=gaps).map(|scout| scout * (count - 1) / gaps));
        let scouts = Rounds {
            family: &family.select(&chosen),
            assessments: &Vec::from_iter(chosen.iter().map(|&point| assessments[point].clone())),
            ..all
        };
        domain = scouts.run(domain, SCOUTING, timings)?.0;
    }
    Ok(all.run(domain, 1.0, timings)?.1)
}

struct Rounds<'a, M> {
    model: &'a M,
    family: &'a Family<'a>,
    assessments: &'a [Arc<Assessment>],
    observer: &'a dyn Observer,
}

impl<M: Refinable> Rounds<'_, M> {
    /// The mesh on which each point meets this `share` of the tolerance, with the sweep on it.
    fn run(
        &self,
        mut domain: Domain,
        share: f64,
        timings: &mut Timings,
    ) -> Result<(Domain, Each<Answer>), StudyError> {
        let sweep = |domain: &Domain, timings: &mut Timings| {
            orders::sweep(self.model, self.family, domain, self.observer, timings)
        };
        let mut answers = sweep(&domain, timings)?;
        let tolerance =
            Tolerance::of_outputs(self.family.reference).map(|whole| whole.times(share));
        // Where refinement has been given up, and why. No mesh helps in a critical interval without an element.
        let mut stops: Vec<Option<Stop>> = (self.assessments.iter())
            .map(|assessment| assessment.defeats_refinement().then_some(Stop::Stalled))
            .collect();
        let (mut failures, mut last) = (0, Stop::Stalled);
        for tolerance in std::iter::repeat_n(tolerance, MOST_ROUNDS).flatten() {
            let estimates = (answers.iter().enumerate()).filter_map(|(point, answer)| {
                Some((point, tolerance.worst(&answer.as_ref().ok()?.outputs)))
            });
            let open = estimates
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
        Ok((domain, answers))
    }

    /// A mesh on which one point meets the `goal`, where the sweep gave it the estimate `swept`.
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
