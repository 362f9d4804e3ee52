//! The answers at all points: solved here, or joined from parts.

use super::part::SweepPart;
use super::points::Points;
use super::spread::{self, Known};
use crate::error::StudyError;
use signfem_solvers::Observer;

/// As [`Points::solve`], with the means over any distribution.
pub(super) fn solved<R>(
    points: &Points,
    together: bool,
    observer: &dyn Observer,
    meshed: impl FnOnce() -> Result<R, StudyError>,
) -> Result<(SweepPart, R), StudyError> {
    if !points.is_spread() {
        return points.solve(together, observer, meshed);
    }
    let result = meshed()?;
    Ok((spread::solve(points, observer), result))
}

pub(super) fn joined(points: &Points, parts: Vec<SweepPart>) -> Result<SweepPart, StudyError> {
    let whole = if parts.iter().all(|part| part.node.is_empty()) {
        parts.into_iter().reduce(SweepPart::followed_by)
    } else {
        Known::of(parts).means(points).ok()
    };
    let whole =
        whole.filter(|whole| whole.answers.len() + whole.failures.len() == points.problems.len());
    Ok(whole
        .ok_or_else(|| (points.first().origin).error("the parts do not add up to the sweep"))?)
}
