//! Refinement until the estimate meets a tolerance.

use super::single::solve_on;
use super::solution::Solved;
use crate::error::StudyError;
use crate::report::Step;
use crate::setup::equation;
use rayon::prelude::*;
use signfem_analysis::{Amplification, Assessment, mark};
use signfem_control::Observer;
use signfem_mesh::Mesh;
use signfem_problem::Problem;
use std::time::Instant;

/// The number of steps over which refinement must make progress.
const PATIENCE: usize = 8;

/// Why refinement ended short of the tolerance.
enum Stop {
    Unknowns,
    Digits,
    Stalled,
}

/// Estimates, marks, bisects and solves again, starting from a first solution.
pub(super) fn adapt(
    problem: &Problem,
    mut solved: Solved,
    assessment: &Assessment,
    tolerance: f64,
    observer: &dyn Observer,
) -> Result<Solved, StudyError> {
    let (mut steps, mut timings) = (Vec::new(), solved.report.timings);
    let amplification = Amplification::new(assessment);
    // Special data can have a solution even so, but then refinement finds it quickly.
    let progress = if assessment.well_posed() == Some(false) {
        0.5
    } else {
        0.9
    };
    let stop = loop {
        let step = Step::of(&solved.report);
        steps.push(step);
        if step.estimate <= tolerance || !solved.report.converged {
            break None;
        }
        observer.stage(&format!(
            "refining, step {}: estimate {:.2e} with {} unknowns, goal {tolerance:e}",
            steps.len(),
            step.estimate,
            step.unknowns
        ));
        if has_stalled(&steps, progress) {
            break Some(Stop::Stalled);
        }
        let start = Instant::now();
        let finer = finer(problem, &solved, &amplification, tolerance)?;
        timings.mesh += start.elapsed().as_secs_f64();
        match finer {
            Ok(mesh) => solved.domain.mesh = mesh,
            Err(stop) => break Some(stop),
        }
        solved = solve_on(problem, solved.domain, &())?;
        timings.add(&solved.report.timings);
    };
    let report = &mut solved.report;
    report.warnings.extend(stop.map(|stop| {
        let cause = match stop {
            Stop::Unknowns => format!("at the limit of {} unknowns (--max-unknowns); raise that, or the order", problem.solver.max_unknowns),
            Stop::Digits => "where cells became too small for the digits of their coordinates; moving the sharpest corner to the origin helps".to_owned(),
            Stop::Stalled => format!("short of --max-unknowns, because its last {PATIENCE} steps brought too little"),
        };
        format!("the estimate {:.2e} is above the tolerance {tolerance:e}: refinement stopped {cause}", report.body.estimate)
    }));
    (report.body.steps, report.body.timings) = (steps, timings);
    Ok(solved)
}

/// Whether the last steps failed to lower the estimate by the factor `progress`.
fn has_stalled(steps: &[Step], progress: f64) -> bool {
    let (earlier, recent) = steps.split_at(steps.len().saturating_sub(PATIENCE));
    let best = |steps: &[Step]| {
        steps
            .iter()
            .map(|step| step.estimate)
            .fold(f64::INFINITY, f64::min)
    };
    best(recent) > progress * best(earlier)
}

/// The next mesh. Near the limit of unknowns, only the worst cells are bisected.
fn finer(
    problem: &Problem,
    solved: &Solved,
    amplification: &Amplification,
    tolerance: f64,
) -> Result<Result<Mesh, Stop>, StudyError> {
    let (mesh, report) = (solved.mesh(), &solved.report);
    let mut indicators = solved.indicators.clone();
    let mut beyond_help = 0.0;
    for (_, indicator) in indicators
        .iter_mut()
        .enumerate()
        .filter(|&(cell, _)| !mesh.is_divisible(cell))
    {
        beyond_help += std::mem::take(indicator).powi(2);
    }
    if beyond_help > (tolerance * tolerance).max(report.estimate.powi(2) / 2.0) {
        return Ok(Err(Stop::Digits));
    }
    indicators
        .par_iter_mut()
        .enumerate()
        .for_each(|(cell, indicator)| *indicator *= amplification.weight(mesh, cell));
    // Bisection never lowers the number of nodes that a Dirichlet condition fixes.
    let nodes = |mesh: &Mesh| equation::space(problem, mesh).map(|space| space.node_count());
    let (present, room) = (
        nodes(mesh)?,
        problem.solver.max_unknowns.saturating_sub(report.unknowns),
    );
    let mut marks = mark(&indicators, mesh.dimension(), report.order, tolerance);
    if marks.is_empty() {
        return Ok(Err(Stop::Stalled));
    }
    // A last step that adds next to nothing is not worth its solve.
    while !marks.is_empty() && room > report.unknowns / 20 {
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
