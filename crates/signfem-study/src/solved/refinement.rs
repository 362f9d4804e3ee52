//! One step of refinement, and why there may be none.

use crate::error::StudyError;
use crate::setup::harmonic;
use signfem_mesh::Mesh;
use signfem_problem::Problem;

/// The number of steps over which refinement must make progress.
pub(super) const PATIENCE: usize = 8;

/// Why refinement ended short of the tolerance.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Stop {
    Unknowns,
    Memory,
    Digits,
    Stalled,
    Singular,
}

impl Stop {
    pub(crate) fn warning(self, problem: &Problem, estimate: f64, tolerance: f64) -> String {
        let cause = match self {
            Self::Unknowns => format!("at the limit of {} unknowns (--max-unknowns); raise that, or the order", problem.solver.max_unknowns),
            Self::Memory => "because the next mesh would not fit in memory".to_owned(),
            Self::Digits => "where cells became too small for the digits of their coordinates; moving the sharpest corner to the origin helps".to_owned(),
            Self::Singular => "since the field is resolved and the output still has no digit: it is infinite or zero here, as at a lossless resonance".to_owned(),
            Self::Stalled => format!("short of --max-unknowns, because its last {PATIENCE} steps brought too little"),
        };
        format!(
            "the estimate {estimate:.2e} is above the tolerance {tolerance:e}: refinement stopped {cause}"
        )
    }
}

/// Bisects the `marks`, of a mesh with so many `unknowns`. Near the limit of unknowns, only the first.
pub(crate) fn bisect_within(
    problem: &Problem,
    mesh: &Mesh,
    unknowns: usize,
    mut marks: Vec<usize>,
) -> Result<Result<Mesh, Stop>, StudyError> {
    // Bisection never lowers the number of nodes that a Dirichlet condition fixes.
    let nodes = |mesh: &Mesh| harmonic::space(problem, mesh).map(|space| space.node_count());
    let (present, room) = (
        nodes(mesh)?,
        problem.solver.max_unknowns.saturating_sub(unknowns),
    );
    if marks.is_empty() {
        return Ok(Err(Stop::Stalled));
    }
    // A last step that adds next to nothing is not worth its solve.
    while !marks.is_empty() && room > unknowns / 20 {
        let Ok(finer) = mesh.bisect(&marks) else {
            break;
        };
        let added = nodes(&finer)? - present;
        if added <= room {
            return Ok(Ok(finer));
        }
        marks.truncate((0.95 * marks.len() as f64 * room as f64 / added as f64) as usize);
    }
    Ok(Err(Stop::Unknowns))
}
