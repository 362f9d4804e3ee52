//! A solve, refined if the problem has a tolerance.

use super::adaptive::adapt;
use super::single::solve_on;
use super::solution::Solved;
use crate::error::StudyError;
use crate::setup::domain::Domain;
use signfem_control::Observer;
use signfem_problem::Problem;

/// All that `solve` does between the first mesh and the files. A sweep does it for each point.
pub(crate) fn answer(
    problem: &Problem,
    domain: Domain,
    observer: &dyn Observer,
) -> Result<Solved, StudyError> {
    let mut solved = solve_on(problem, domain, None, observer)?;
    let assessment = solved.assess(problem)?;
    if let Some(tolerance) = problem.solver.tolerance {
        let stop;
        (solved, stop) = adapt(problem, solved, &assessment, tolerance, observer)?;
        let warning = stop.map(|stop| stop.warning(problem, solved.worst, tolerance));
        solved.report.warnings.extend(warning);
    }
    solved.report.warnings.splice(..0, assessment.warning());
    Ok(solved)
}
