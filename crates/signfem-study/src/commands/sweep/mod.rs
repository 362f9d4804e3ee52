//! The command `sweep`: at once, or in parts that other processes solve.

mod finished;
mod map;
mod part;
mod points;
mod spread;
mod variation;
mod warnings;
mod whole;

pub(crate) use map::{join_map, map, rows_together};
pub use part::SweepPart;
pub(super) use spread::mean;
pub use variation::Variation;
pub(super) use warnings::merged;

use super::Context;
use crate::error::StudyError;
use crate::files::Destination;
use crate::report::{Report, Sweep};
use finished::{Finished, compared, open, samples};
use points::Points;
use signfem_problem::{Overrides, Problem, ProblemFile};
use spread::Known;
use std::time::{Duration, Instant};
use whole::{joined, solved};

type Swept<'a> = (&'a ProblemFile, &'a Overrides, &'a Variation);

pub(crate) fn sweep(
    context: &Context,
    file: &ProblemFile,
    overrides: &Overrides,
    variation: &Variation,
) -> Result<Report<Sweep>, StudyError> {
    let start = Instant::now();
    let (points, failures) = Points::of(file, overrides, variation)?;
    let (mut whole, destination) = solved(&points, points.share_basis(), context.observer, || {
        checked(context, &points, variation)
    })?;
    whole.failures.splice(..0, failures);
    finished(context, &points, variation, whole)?.written(&destination, start.elapsed())
}

/// All values in one part if they share a mesh, and otherwise each in its own. Those that give no problem are in none.
pub(crate) fn split(
    context: &Context,
    file: &ProblemFile,
    overrides: &Overrides,
    variation: &Variation,
) -> Result<Vec<Variation>, StudyError> {
    let (points, _) = Points::of(file, overrides, variation)?;
    checked(context, &points, variation)?;
    Ok(groups(&points, variation))
}

fn groups(points: &Points, variation: &Variation) -> Vec<Variation> {
    let values = |group: &[(f64, Problem)]| group.iter().map(|pair| pair.0).collect();
    (points
        .groups()
        .map(|group| variation.part(values(group), Vec::new())))
    .collect()
}

pub(crate) fn next_parts(
    context: &Context,
    (file, overrides, variation): Swept,
    solved: Vec<SweepPart>,
) -> Result<Vec<Variation>, StudyError> {
    let (points, _) = Points::of(file, overrides, variation)?;
    checked(context, &points, variation)?;
    if !points.is_spread() {
        return Ok(if solved.is_empty() {
            groups(&points, variation)
        } else {
            Vec::new()
        });
    }
    let wanted = Known::of(solved).means(&points).err().into_iter().flatten();
    Ok(wanted
        .map(|(values, node)| variation.part(values, node))
        .collect())
}

pub(crate) fn part(
    context: &Context,
    file: &ProblemFile,
    overrides: &Overrides,
    part: &Variation,
) -> SweepPart {
    let answers = || {
        let (points, failures) = Points::of(file, overrides, part)?;
        if !part.node.is_empty() {
            return Ok(points.at_node(&part.values, &part.node, context.observer));
        }
        // A point that is by itself gets the answer that it has in the whole sweep.
        let together = points.problems.len() > 1 && points.share_basis();
        let (mut solved, ()) = solved(&points, together, context.observer, || Ok(()))?;
        solved.failures.extend(failures);
        Ok(solved)
    };
    answers().unwrap_or_else(|error: StudyError| {
        SweepPart::refused(&part.values, &error.to_string(), error.is_bad_input())
            .at_node(part.node.clone())
    })
}

pub(crate) fn join(
    context: &Context,
    (file, overrides, variation): Swept,
    parts: Vec<SweepPart>,
    waited: Duration,
) -> Result<Report<Sweep>, StudyError> {
    let (points, failures) = Points::of(file, overrides, variation)?;
    let destination = open(context, &points)?;
    let mut whole = joined(&points, parts)?;
    whole.failures.splice(..0, failures);
    finished(context, &points, variation, whole)?.written(&destination, waited)
}

/// Refuses before the work what would fail after it.
fn checked<'a>(
    context: &Context<'a>,
    points: &Points,
    variation: &Variation,
) -> Result<Destination<'a>, StudyError> {
    if let Some(measured) = &context.measured {
        let mut flat = Vec::from_iter(points.problems.iter().map(|pair| [pair.0, 1.0, 0.0]));
        flat.sort_by(|a, b| a[0].total_cmp(&b[0]));
        compared(measured, points, &variation.name, &flat)?;
    }
    open(context, points)
}

fn finished(
    context: &Context,
    points: &Points,
    variation: &Variation,
    whole: SweepPart,
) -> Result<Finished, StudyError> {
    let mut finished = Finished::new(points, variation, whole)?;
    if let Some(measured) = &context.measured {
        let samples = samples(&finished.sweep.points);
        finished.sweep.measured = Some(compared(measured, points, &variation.name, &samples)?);
    }
    Ok(finished)
}
