//! One problem, on finer meshes until every estimate meets the tolerance.

use super::orders;
use crate::error::StudyError;
use crate::models::{Refinable, Setup, Solution};
use crate::refinement::{Next, refine};
use crate::report::{Step, Timings};
use crate::setup::domain::Domain;
use crate::tolerance::Tolerance;
use crate::warning::{PATIENCE, Stop};
use signfem_analysis::Assessment;
use signfem_problem::Problem;
use signfem_solvers::{Muted, Observer};

/// An output whose estimate stays above `NO_DIGIT`, while the field's is below `RESOLVED`, is beyond any mesh.
const NO_DIGIT: f64 = 0.3;
const RESOLVED: f64 = 2e-4;
/// The further solves that a mesh without a tolerance gets, for the errors that are not its own.
const MOST_SETTLING: usize = 3;

/// All that `solve` does between the first mesh and the files. With a tolerance, also each mesh that was solved on.
pub(crate) fn answer<M: Refinable>(
    problem: &Problem,
    domain: Domain,
    tolerance: Option<Tolerance>,
    observer: &dyn Observer,
    timings: &mut Timings,
) -> Result<(Solution<M>, Vec<Step>), StudyError> {
    let Setup {
        model,
        domain,
        assessments,
    } = M::set_up(problem, &[problem], domain, timings)?;
    let first = orders::solve(&model, problem, domain, observer, timings)?;
    let refiner = Refiner {
        model: &model,
        problem,
        assessment: &assessments[0],
        observer,
    };
    let (mut solution, steps) = match tolerance {
        None => (refiner.settle(first, timings)?, Vec::new()),
        Some(tolerance) => {
            let Adapted {
                mut solution,
                steps,
                stop,
            } = refiner.adapt(first, tolerance, timings)?;
            let warning = stop.and_then(|stop| tolerance.warning(stop, &solution.answer.outputs));
            solution.answer.warn(warning);
            (solution, steps)
        }
    };
    solution.answer.warn_of_posedness(&assessments[0]);
    Ok((solution, steps))
}

pub(crate) struct Refiner<'a, M> {
    pub(crate) model: &'a M,
    pub(crate) problem: &'a Problem,
    pub(crate) assessment: &'a Assessment,
    pub(crate) observer: &'a dyn Observer,
}

pub(crate) struct Adapted<M: Refinable> {
    pub(crate) solution: Solution<M>,
    steps: Vec<Step>,
    pub(crate) stop: Option<Stop>,
}

impl<M: Refinable> Refiner<'_, M> {
    /// As one step of something larger.
    pub(crate) fn solve(
        &self,
        domain: Domain,
        timings: &mut Timings,
    ) -> Result<Solution<M>, StudyError> {
        orders::solve(
            self.model,
            self.problem,
            domain,
            &Muted(self.observer),
            timings,
        )
    }

    /// Without a tolerance: solves again until the estimate is the mesh's own.
    pub(crate) fn settle(
        &self,
        first: Solution<M>,
        timings: &mut Timings,
    ) -> Result<Solution<M>, StudyError> {
        let mut solves = 0..MOST_SETTLING;
        let next = |last: &Solution<M>| {
            let domain = solves.next().and_then(|_| M::settle(last));
            Ok(domain.map_or(Next::Done, |domain| Next::Solve(domain.into())))
        };
        Ok(refine(first, timings, next, |domain, timings| {
            self.solve(domain, timings)
        })?
        .0)
    }

    /// Estimates, marks, bisects and solves again.
    pub(crate) fn adapt(
        &self,
        first: Solution<M>,
        tolerance: Tolerance,
        timings: &mut Timings,
    ) -> Result<Adapted<M>, StudyError> {
        let (mut steps, mut worsts, mut fields) = (Vec::new(), Vec::new(), Vec::new());
        // Special data can have a solution even so, but then refinement finds it quickly.
        let progress = if self.assessment.defeats_refinement() {
            0.5
        } else {
            0.9
        };
        let goal = tolerance.value;
        let next = |last: &Solution<M>| {
            let (step, worst) = (
                Step::of(&last.answer, &last.domain.mesh),
                tolerance.worst(&last.answer.outputs),
            );
            steps.push(step);
            worsts.push(worst);
            fields.push(step.estimate);
            if worst <= goal || !last.answer.converged {
                return Ok(Next::Done);
            }
            self.observer.stage(&format!(
                "refining, step {}: estimate {worst:.2e} with {} unknowns, goal {goal:e}",
                steps.len(),
                step.unknowns
            ));
            let has_no_digit = matches!(worsts[..], [.., a, b, c] if a.min(b).min(c) > NO_DIGIT);
            if has_no_digit
                && step.estimate < RESOLVED.min(goal)
                && !M::has_late_output(self.problem, &last.domain)
            {
                return Ok(Next::Stop(Stop::Singular));
            }
            // An output's estimate jumps about while the mesh moves a resonance past it, as the field's falls steadily.
            if has_stalled(&worsts, progress)
                && (step.estimate <= goal || has_stalled(&fields, progress))
            {
                return Ok(Next::Stop(Stop::Stalled));
            }
            M::refine(self.problem, last, self.assessment, tolerance)
        };
        let (solution, stop) = refine(first, timings, next, |domain, timings| {
            self.solve(domain, timings)
        })?;
        Ok(Adapted {
            solution,
            steps,
            stop,
        })
    }
}

/// Whether the last steps failed to lower the estimate by the factor `progress`.
fn has_stalled(estimates: &[f64], progress: f64) -> bool {
    let (earlier, recent) = estimates.split_at(estimates.len().saturating_sub(PATIENCE));
    let best = |estimates: &[f64]| estimates.iter().copied().fold(f64::INFINITY, f64::min);
    best(recent) > progress * best(earlier)
}
