//! Shrinking the patches of corner elements, until what they neglect does not matter.

use super::single::solve_on;
use super::solution::Solved;
use crate::error::StudyError;
use crate::setup::corners::shrunk;
use crate::setup::domain::Domain;
use signfem_problem::Problem;

/// The part of an error that all patches together may have.
const SHARE: f64 = 0.3;
const MOST_HALVINGS: f64 = 10.0;
/// The solves that a mesh without a tolerance gets for it.
const MOST_SOLVES: usize = 3;

/// The domain on which the patches take only their share of this error in the field; `None` if they do already.
pub(super) fn smaller(solved: &Solved, goal: f64) -> Option<Domain> {
    let allowed = SHARE * goal / (solved.neglected.len() as f64).sqrt();
    // What is neglected falls at least as the radius does. The next solve should not be needed.
    let halvings = |&error: &f64| {
        if error > allowed {
            (2.0 * error / allowed).log2().min(MOST_HALVINGS) as usize
        } else {
            0
        }
    };
    let halvings: Vec<usize> = solved.neglected.iter().map(halvings).collect();
    halvings
        .iter()
        .any(|&count| count > 0)
        .then(|| shrunk(&solved.domain, &halvings))?
}

/// Without a tolerance: solves again until the patches' part of the estimate is below the mesh's own.
pub(crate) fn settled(problem: &Problem, mut solved: Solved) -> Result<Solved, StudyError> {
    for _ in 0..MOST_SOLVES {
        let (estimate, timings) = (solved.report.estimate, solved.report.timings);
        let neglected: f64 = solved.neglected.iter().map(|error| error * error).sum();
        let rest = (estimate * estimate - neglected).max(1e-12).sqrt();
        let Some(domain) = smaller(&solved, 2.0 * rest) else {
            break;
        };
        solved = solve_on(problem, domain, Some(solved.outline), &())?;
        solved.report.body.timings.add(&timings);
    }
    Ok(solved)
}
