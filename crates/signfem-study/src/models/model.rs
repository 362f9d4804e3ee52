//! What the commands ask of a physics.

use super::field::ModeFields;
use super::matrices::TMatrices;
use super::solved::Solved;
use crate::answer::Answer;
use crate::error::StudyError;
use crate::report::{Check, Report, Solve, Timings};
use crate::setup::domain::Domain;
use crate::warning::Warning;
use signfem_problem::{Feed, Problem, ProblemError};
use signfem_solvers::Observer;
use std::collections::BTreeSet;

/// One for each problem, or why it has none.
pub(crate) type Each<V> = Vec<Result<V, StudyError>>;

/// Finds up to so many modes, from the first mesh on.
pub(crate) type ModeSearch =
    fn(&Problem, Domain, usize, &dyn Observer, &mut Timings) -> Result<ModeFields, StudyError>;

/// Each `domain` is that of the problem, or of the first one.
pub(crate) trait Model: Sync {
    /// Whether a solve has a far field to write.
    fn radiates(&self) -> bool;

    /// The problem's first mesh.
    fn domain(&self, problem: &Problem, observer: &dyn Observer) -> Result<Domain, StudyError>;

    fn solve(
        &self,
        problem: &Problem,
        domain: Domain,
        observer: &dyn Observer,
        timings: &mut Timings,
    ) -> Result<Solved, StudyError>;

    /// The outputs alone, as a point of a sweep needs them.
    fn answer(
        &self,
        problem: &Problem,
        domain: Domain,
        observer: &dyn Observer,
        timings: &mut Timings,
    ) -> Result<Answer, StudyError>;

    /// Whether the `problems` at some values of a parameter with these `feeds` share a mesh and a reduced basis.
    fn shares_basis(&self, problems: &[&Problem], feeds: &BTreeSet<Feed>) -> bool;

    /// The answers of problems that do. One without an answer costs only itself.
    fn sweep(
        &self,
        problems: &[&Problem],
        domain: Domain,
        observer: &dyn Observer,
        timings: &mut Timings,
    ) -> Result<Each<Answer>, StudyError>;

    /// A solve on each of `count` meshes, whose edges are half as long as the last one's.
    fn levels(
        &self,
        problem: &Problem,
        domain: Domain,
        count: usize,
        observer: &dyn Observer,
        timings: &mut Timings,
    ) -> Result<Vec<Report<Solve>>, StudyError>;

    /// Whether the problem is well-posed. It refuses what a solve would.
    fn check(
        &self,
        problem: &Problem,
        domain: Domain,
        observer: &dyn Observer,
        timings: &mut Timings,
    ) -> Result<(Check, Vec<Warning>), StudyError>;

    /// How its modes are found; or why they cannot be, before any work.
    fn modes(&self, problem: &Problem) -> Result<ModeSearch, ProblemError>;

    /// Up to a degree, which is chosen if it is not given. The `problems` differ only in their wavelength.
    fn t_matrices(
        &self,
        problems: &[Problem],
        _: Domain,
        _: Option<usize>,
        _: &dyn Observer,
    ) -> Result<TMatrices, StudyError> {
        Err((problems[0].origin)
            .error("a T-matrix needs a [wave] on solids of revolution")
            .into())
    }
}
