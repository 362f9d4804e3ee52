//! What the loops over orders, meshes and rounds ask of a physics that has no loops of its own.

use super::family::Family;
use super::field::Field;
use super::model::ModeSearch;
use crate::answer::Answer;
use crate::error::StudyError;
use crate::refinement::Next;
use crate::report::{Check, FarField, Report, Solve, Statistics, Timings};
use crate::setup::domain::Domain;
use crate::tolerance::Tolerance;
use crate::warning::Warning;
use signfem_analysis::Assessment;
use signfem_problem::{Problem, ProblemError};
use signfem_solvers::Observer;
use std::sync::Arc;

/// A value of it is one problem, or one family of them, that is set up: it holds what no refinement changes.
pub(crate) trait Refinable: Sized + Sync {
    /// What all solves on one mesh share.
    type Discrete<'m>: Sync;
    /// What one azimuthal order gives for one problem. A problem that is not revolved has one order.
    type Term: Send + Sync;

    /// Whether a solve has a far field to write.
    const RADIATES: bool;

    /// The problem's first mesh.
    fn domain(problem: &Problem, observer: &dyn Observer) -> Result<Domain, StudyError>;

    /// Sets up `problems` that differ from the `reference` only as those of a [`Family`] do.
    fn set_up(
        reference: &Problem,
        problems: &[&Problem],
        domain: Domain,
        timings: &mut Timings,
    ) -> Result<Setup<Self>, StudyError>;

    fn order_count(&self) -> usize;

    fn discretise<'m>(
        &self,
        problem: &Problem,
        domain: &'m Domain,
    ) -> Result<Self::Discrete<'m>, StudyError>;

    /// Solves for the order of this index.
    fn solve(
        &self,
        problem: &Problem,
        discrete: &Self::Discrete<'_>,
        order: usize,
        observer: &dyn Observer,
        timings: &mut Timings,
    ) -> Result<Self::Term, StudyError>;

    /// The same for each member of a family. One without an answer costs only itself.
    fn sweep(
        &self,
        family: &Family,
        discrete: &Self::Discrete<'_>,
        order: usize,
        observer: &dyn Observer,
    ) -> Result<Vec<Result<Self::Term, StudyError>>, StudyError>;

    /// Adds a problem's orders, and lists its outputs and its doubts.
    fn sum(
        &self,
        problem: &Problem,
        discrete: &Self::Discrete<'_>,
        terms: &[Self::Term],
    ) -> Result<Answer, StudyError>;

    /// A step towards the `tolerance`.
    fn refine(
        problem: &Problem,
        solution: &Solution<Self>,
        assessment: &Assessment,
        tolerance: Tolerance,
    ) -> Result<Next, StudyError>;

    /// Without a tolerance: a domain on which the error is the mesh's own, if it is not on this one.
    fn settle(solution: &Solution<Self>) -> Option<Domain>;

    /// Whether an output may get its first digit only long after the field is resolved.
    fn has_late_output(problem: &Problem, domain: &Domain) -> bool;

    /// Whether a sweep costs so many solves that a few of its points should find the mesh.
    fn has_dear_sweeps(domain: &Domain) -> bool;

    fn statistics(solution: &Solution<Self>) -> Statistics;

    fn far_field(solution: &Solution<Self>) -> Vec<FarField>;

    fn field(problem: &Problem, domain: Domain, terms: Vec<Self::Term>) -> Box<dyn Field>;

    /// Whether the problem is well-posed. It refuses what a solve would.
    fn check(
        problem: &Problem,
        domain: &Domain,
        observer: &dyn Observer,
        timings: &mut Timings,
    ) -> Result<(Check, Vec<Warning>), StudyError>;

    /// How its modes are found; or why they cannot be, before any work.
    fn modes(problem: &Problem) -> Result<ModeSearch, ProblemError>;
}

pub(crate) struct Setup<M> {
    pub(crate) model: M,
    /// With the cells that its problems need from the start.
    pub(crate) domain: Domain,
    /// Of each problem's corners.
    pub(crate) assessments: Vec<Arc<Assessment>>,
}

/// One problem, solved on one mesh.
pub(crate) struct Solution<M: Refinable> {
    pub(crate) answer: Answer,
    pub(crate) terms: Vec<M::Term>,
    pub(crate) domain: Domain,
}

impl<M: Refinable> Solution<M> {
    pub(crate) fn report(&self, problem: &Problem) -> Report<Solve> {
        let body = Solve::new(
            problem,
            &self.domain.mesh,
            self.answer.clone(),
            M::statistics(self),
            M::far_field(self),
        );
        Report::warning_of(body, &self.answer.warnings)
    }
}
