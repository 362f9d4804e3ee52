//! The loop over meshes.

use signfem_solvers::{Context, Observer, SolverError};

use super::task::Task;
use crate::discrete::Discretisation;
use crate::error::MaxwellError;
use crate::geometry::Plan;
use crate::problem::Options;

/// Refinement has stalled if so many rounds in a row have not halved the estimate.
const PATIENCE: usize = 3;
/// What a mesh may take where the context sets no limit.
const MOST_BYTES: u64 = 8 << 30;

/// What is to be found to a tolerance.
pub trait Goal {
    type Answer;

    /// With its largest estimate.
    fn solve(&self, task: Task<'_>) -> Result<(Self::Answer, f64), MaxwellError>;
    /// Each cell's part in that.
    fn indicators(&self, task: Task<'_>, answer: &Self::Answer) -> Result<Vec<f64>, MaxwellError>;
    /// Cells that are too large, whatever the estimate says.
    fn coarse_cells(_: &Self::Answer) -> &[usize] {
        &[]
    }
}

/// The last mesh, and the answer on it.
pub struct Refined<A> {
    pub discrete: Discretisation,
    pub answer: A,
    pub meshes: usize,
}

pub fn most_cells(options: &Options, context: Context<'_>) -> Result<usize, MaxwellError> {
    let bytes = match context.check_memory(0)? {
        left if left > usize::MAX / 2 => usize::try_from(MOST_BYTES).unwrap_or(left),
        left => left,
    };
    Ok(bytes / Discretisation::bytes_per_cell(options))
}

/// Ends at the tolerance, or with the last answer that it could get.
pub fn refine<G: Goal>(
    goal: &G,
    mut plan: Plan<'_>,
    options: &Options,
    context: Context<'_>,
) -> Result<Refined<G::Answer>, MaxwellError> {
    let (corners, mut last, mut estimates) = (plan.corners.clone(), None, Vec::<f64>::new());
    loop {
        // Where the reduced basis is what holds the estimate up, a finer mesh alone would not help.
        let basis_accuracy = options.tolerance * 0.5_f64.powi(estimates.len() as i32);
        context.stage("solving");
        let discrete = Discretisation::new(&plan, options);
        let is_over =
            |discrete: &Discretisation| discrete.levels[0].kept.len() > options.most_unknowns;
        if let Some(last) = last.take_if(|_| discrete.as_ref().is_ok_and(is_over)) {
            return Ok(last);
        }
        let solved = discrete.and_then(|discrete| {
            let solved = goal.solve(Task {
                discrete: &discrete,
                corners: &corners,
                options,
                basis_accuracy,
                is_first: estimates.is_empty(),
                context,
            })?;
            Ok((discrete, solved))
        });
        let (discrete, (answer, estimate)) = match (solved, last) {
            (Ok(solved), _) => solved,
            (
                Err(
                    MaxwellError::TooLarge { .. }
                    | MaxwellError::Solver(SolverError::MemoryLimit { .. } | SolverError::Singular),
                ),
                Some(last),
            ) => return Ok(last),
            (Err(error), _) => return Err(error),
        };
        let has_stalled = (estimates.len().checked_sub(PATIENCE))
            .is_some_and(|round| estimate > estimates[round] / 2.0);
        estimates.push(estimate);
        let refined = Refined {
            discrete,
            answer,
            meshes: estimates.len(),
        };
        let coarse = G::coarse_cells(&refined.answer);
        if estimate <= options.tolerance && coarse.is_empty()
            || estimates.len() > options.rounds
            || has_stalled
        {
            return Ok(refined);
        }
        context.stage("refining");
        let task = Task {
            discrete: &refined.discrete,
            corners: &corners,
            options,
            basis_accuracy,
            is_first: false,
            context,
        };
        plan.halve(&refined.discrete.meridian, coarse);
        if estimate > options.tolerance {
            plan.refine(
                &refined.discrete.meridian,
                &goal.indicators(task, &refined.answer)?,
                estimate / options.tolerance,
            );
        }
        last = Some(refined);
    }
}
