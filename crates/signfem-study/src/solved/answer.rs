//! A solve, refined if the problem has a tolerance.

use super::adaptive::adapt;
use super::patches::settled;
use super::single::solve_on;
use super::solution::Solved;
use crate::advice::posedness::Assessor;
use crate::error::StudyError;
use crate::report::timed;
use crate::setup::corners::with_elements;
use crate::setup::domain::Domain;
use crate::setup::wave;
use signfem_analysis::Assessment;
use signfem_control::Observer;
use signfem_problem::Problem;

/// The first solve, with the corner elements that the problem calls for, and the verdict on its corners.
pub(crate) fn first_solve(
    problem: &Problem,
    domain: Domain,
    observer: &dyn Observer,
) -> Result<(Solved, Assessment), StudyError> {
    let mut seconds = 0.0;
    let assessment = timed(&mut seconds, || {
        Assessor::new(problem, &domain).assess(problem)
    })?;
    let domain = wave::resolved(std::iter::once(problem), domain)?;
    let domain = with_elements(problem, domain, std::slice::from_ref(&assessment));
    let assessment = assessment.with_elements(&domain.corners());
    let mut solved = solve_on(problem, domain, None, observer)?;
    solved.report.body.timings.analysis += seconds;
    Ok((solved, assessment))
}

/// All that `solve` does between the first mesh and the files. A sweep does it for each point.
pub(crate) fn answer(
    problem: &Problem,
    domain: Domain,
    observer: &dyn Observer,
) -> Result<Solved, StudyError> {
    let (mut solved, assessment) = first_solve(problem, domain, observer)?;
    if let Some(tolerance) = problem.solver.tolerance {
        let stop;
        (solved, stop) = adapt(problem, solved, &assessment, tolerance, observer)?;
        let warning = stop.map(|stop| stop.warning(problem, solved.worst, tolerance));
        solved.report.warnings.extend(warning);
    } else {
        solved = settled(problem, solved)?;
    }
    let warning = assessment.warning_at(solved.report.estimate);
    solved.report.warnings.splice(..0, warning);
    Ok(solved)
}
