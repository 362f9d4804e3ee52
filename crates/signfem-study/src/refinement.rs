//! The loop of refinement, and a step of it that stays within the limit of unknowns.

use crate::error::StudyError;
use crate::report::{Timings, timed};
use crate::setup::domain::Domain;
use crate::warning::Stop;
use signfem_mesh::Mesh;
use signfem_problem::{Problem, ProblemError};

/// What follows a solve.
pub(crate) enum Next {
    Done,
    Stop(Stop),
    Solve(Box<Domain>),
}

/// Solves on each mesh that `next` asks for. Returns the last solution, and why it fell short if it did.
pub(crate) fn refine<S>(
    mut solution: S,
    timings: &mut Timings,
    mut next: impl FnMut(&S) -> Result<Next, StudyError>,
    mut solve: impl FnMut(Domain, &mut Timings) -> Result<S, StudyError>,
) -> Result<(S, Option<Stop>), StudyError> {
    loop {
        let domain = match timed(&mut timings.mesh, || next(&solution))? {
            Next::Done => return Ok((solution, None)),
            Next::Stop(stop) => return Ok((solution, Some(stop))),
            Next::Solve(domain) => *domain,
        };
        solution = match solve(domain, timings) {
            Err(error) if error.is_lack_of_memory() => return Ok((solution, Some(Stop::Memory))),
            finer => finer?,
        };
    }
}

/// Bisects the `marks`, of a domain with so many `unknowns`; near their limit, only the first. `nodes` counts a
/// mesh's unknowns with those that a condition fixes, which bisection never makes fewer.
pub(crate) fn bisect_within(
    problem: &Problem,
    domain: &Domain,
    unknowns: usize,
    mut marks: Vec<usize>,
    nodes: impl Fn(&Mesh) -> Result<usize, ProblemError>,
) -> Result<Next, StudyError> {
    let (mesh, most) = (&domain.mesh, problem.solver.max_unknowns);
    let (present, room) = (nodes(mesh)?, most.saturating_sub(unknowns));
    if marks.is_empty() {
        return Ok(Next::Stop(Stop::Stalled));
    }
    // A last step that adds next to nothing is not worth its solve.
    while !marks.is_empty() && room > unknowns / 20 {
        let Ok(finer) = mesh.bisect(&marks) else {
            break;
        };
        let added = nodes(&finer)? - present;
        if added <= room {
            return Ok(Next::Solve(domain.with_mesh(finer).into()));
        }
        marks.truncate((0.95 * marks.len() as f64 * room as f64 / added as f64) as usize);
    }
    Ok(Next::Stop(Stop::Unknowns(most)))
}
