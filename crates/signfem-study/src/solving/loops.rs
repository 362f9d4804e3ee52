//! A refinable physics with the loops around it, as a model.

use super::adaptive::{self, Refiner};
use super::rounds;
use crate::answer::Answer;
use crate::error::StudyError;
use crate::models::wave::Pattern;
use crate::models::{Each, Family, ModeSearch, Model, Refinable, Setup, Shown, Solved};
use crate::report::{Check, Report, Solve, Timings, timed};
use crate::setup::domain::{Domain, refined};
use crate::tolerance::Tolerance;
use crate::warning::Warning;
use signfem_problem::{Feed, Origin, Problem, ProblemError};
use signfem_solvers::Observer;
use std::collections::BTreeSet;
use std::marker::PhantomData;
use std::time::Instant;

pub(super) struct Loops<M>(PhantomData<fn() -> M>);

impl<M> Loops<M> {
    pub(super) const NEW: Self = Self(PhantomData);
}

impl<M: Refinable> Model for Loops<M> {
    fn radiates(&self) -> bool {
        M::RADIATES
    }

    fn domain(&self, problem: &Problem, observer: &dyn Observer) -> Result<Domain, StudyError> {
        M::domain(problem, observer)
    }

    fn solve(
        &self,
        problem: &Problem,
        domain: Domain,
        observer: &dyn Observer,
        timings: &mut Timings,
    ) -> Result<Solved, StudyError> {
        let tolerance = Tolerance::of_solve(problem);
        let (solution, steps) =
            adaptive::answer::<M>(problem, domain, tolerance, observer, timings)?;
        Ok(timed(&mut timings.analysis, || {
            let mut report = solution.report(problem);
            report.body.steps = steps;
            Solved {
                far_field: Pattern::of(&report).map(|far| Box::new(far) as Box<dyn Shown>),
                field: M::field(problem, solution.domain, solution.terms),
                report,
            }
        }))
    }

    fn answer(
        &self,
        problem: &Problem,
        domain: Domain,
        observer: &dyn Observer,
        timings: &mut Timings,
    ) -> Result<Answer, StudyError> {
        let tolerance = Tolerance::of_outputs(problem);
        let (solution, _) = adaptive::answer::<M>(problem, domain, tolerance, observer, timings)?;
        Ok(solution.answer)
    }

    fn shares_basis(&self, problems: &[&Problem], feeds: &BTreeSet<Feed>) -> bool {
        let is_shared = |feed: &Feed| matches!(feed, Feed::Medium | Feed::Wavelength | Feed::Exact);
        feeds.iter().all(is_shared) && Family::of(problems.to_vec()).is_some()
    }

    fn sweep(
        &self,
        problems: &[&Problem],
        domain: Domain,
        observer: &dyn Observer,
        timings: &mut Timings,
    ) -> Result<Each<Answer>, StudyError> {
        let family = Family::of(problems.to_vec()).expect("they share a basis");
        rounds::sweep::<M>(&family, domain, observer, timings)
    }

    fn levels(
        &self,
        problem: &Problem,
        domain: Domain,
        count: usize,
        observer: &dyn Observer,
        timings: &mut Timings,
    ) -> Result<Vec<Report<Solve>>, StudyError> {
        let Setup {
            model,
            mut domain,
            assessments,
        } = M::set_up(problem, &[problem], domain, timings)?;
        let refiner = Refiner {
            model: &model,
            problem,
            assessment: &assessments[0],
            observer,
        };
        let (mut reports, origin) = (Vec::new(), Origin::named("--levels"));
        for level in 1..=count {
            observer.stage(&format!(
                "solving level {level} of {count}, {} cells",
                domain.mesh.cell_count()
            ));
            let (start, mut spent) = (Instant::now(), Timings::default());
            let first = refiner.solve(domain, &mut spent)?;
            let mut solution = refiner.settle(first, &mut spent)?;
            solution.answer.warn_of_posedness(&assessments[0]);
            let mut report = solution.report(problem);
            spent.total = start.elapsed().as_secs_f64();
            report.body.timings = spent;
            timings.add(&spent);
            reports.push(report);
            domain = solution.domain;
            domain.mesh = timed(&mut timings.mesh, || {
                refined(domain.mesh, usize::from(level < count), &origin)
            })?;
        }
        Ok(reports)
    }

    fn check(
        &self,
        problem: &Problem,
        domain: Domain,
        observer: &dyn Observer,
        timings: &mut Timings,
    ) -> Result<(Check, Vec<Warning>), StudyError> {
        let domain = domain.renumbered();
        let (check, warnings) = M::check(problem, &domain, observer, timings)?;
        Ok((check, [domain.warnings, warnings].concat()))
    }

    fn modes(&self, problem: &Problem) -> Result<ModeSearch, ProblemError> {
        M::modes(problem)
    }
}
