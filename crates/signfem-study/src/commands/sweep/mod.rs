//! The command `sweep`: at once, or in parts that other processes solve.

mod part;
mod points;
mod variation;
mod warnings;

pub use part::SweepPart;
pub use variation::Variation;

use super::Context;
use crate::error::StudyError;
use crate::files::{Destination, Job, pictures, spectrum, table};
use crate::report::{Misfit, Peak, Report, Sweep, SweepPoint, timed};
use crate::warning::texts;
use points::Points;
use signfem_problem::{Overrides, Problem, ProblemFile};
use std::time::{Duration, Instant};

const FILES: [&str; 4] = ["-sweep.csv", "-sweep.svg", "-sweep.png", "-sweep.json"];

fn open<'a>(context: &Context<'a>, points: &Points) -> Result<Destination<'a>, StudyError> {
    context.open(&points.first().name, &points.first().inputs, &FILES)
}

pub(crate) fn sweep(
    context: &Context,
    file: &ProblemFile,
    overrides: &Overrides,
    variation: &Variation,
) -> Result<Report<Sweep>, StudyError> {
    let start = Instant::now();
    let (points, failures) = Points::of(file, overrides, variation)?;
    let (mut whole, destination) = points.solve(points.share_basis(), context.observer, || {
        open(context, &points)
    })?;
    whole.failures.splice(..0, failures);
    report(&destination, &points, variation, whole, start.elapsed())
}

/// All values in one part if they share a mesh, and otherwise each in its own. Those that give no problem are in none.
pub(crate) fn split(
    context: &Context,
    file: &ProblemFile,
    overrides: &Overrides,
    variation: &Variation,
) -> Result<Vec<Variation>, StudyError> {
    let (points, _) = Points::of(file, overrides, variation)?;
    open(context, &points)?;
    let size = if points.share_basis() {
        points.problems.len()
    } else {
        1
    };
    let part = |problems: &[(f64, Problem)]| Variation {
        name: variation.name.clone(),
        values: problems.iter().map(|pair| pair.0).collect(),
    };
    Ok(points.problems.chunks(size).map(part).collect())
}

pub(crate) fn part(
    context: &Context,
    file: &ProblemFile,
    overrides: &Overrides,
    part: &Variation,
) -> SweepPart {
    let solved = || {
        let (points, failures) = Points::of(file, overrides, part)?;
        // A point that is by itself gets the answer that it has in the whole sweep.
        let together = points.problems.len() > 1 && points.share_basis();
        let (mut solved, ()) = points.solve(together, context.observer, || Ok(()))?;
        solved.failures.extend(failures);
        Ok(solved)
    };
    solved().unwrap_or_else(|error: StudyError| {
        SweepPart::refused(&part.values, &error.to_string(), error.is_bad_input())
    })
}

pub(crate) fn join(
    context: &Context,
    (file, overrides, variation): (&ProblemFile, &Overrides, &Variation),
    parts: Vec<SweepPart>,
    waited: Duration,
) -> Result<Report<Sweep>, StudyError> {
    let (points, failures) = Points::of(file, overrides, variation)?;
    let destination = open(context, &points)?;
    let mut whole = (parts.into_iter().reduce(SweepPart::followed_by)).unwrap_or_default();
    if whole.answers.len() + whole.failures.len() != points.problems.len() {
        return Err((points.first().origin)
            .error("the parts do not add up to the sweep")
            .into());
    }
    whole.failures.splice(..0, failures);
    report(&destination, &points, variation, whole, waited)
}

/// Finds the peaks, merges the warnings and writes the files. The points took the time `waited`.
fn report(
    destination: &Destination,
    points: &Points,
    variation: &Variation,
    SweepPart {
        mut answers,
        mut failures,
        timings,
    }: SweepPart,
    waited: Duration,
) -> Result<Report<Sweep>, StudyError> {
    let (start, first, parameter) = (Instant::now(), points.first(), &variation.name);
    if answers.is_empty() {
        let (value, cause) = failures.swap_remove(0);
        return Err(variation.failed_at(value, cause));
    }
    if answers
        .iter()
        .any(|(_, answer)| answer.outputs.is_complex())
        || !points.problems.iter().all(|(_, problem)| problem.is_real())
    {
        (answers.iter_mut()).for_each(|(_, answer)| answer.outputs.make_complex());
    }
    let mut warnings = warnings::merged(parameter, &answers, &failures);
    warnings.extend(warnings::idle(parameter, &answers));
    let samples = answers.iter().filter_map(|(value, answer)| {
        let spectrum = answer.outputs.principal()?.spectrum.as_ref()?;
        Some([*value, spectrum.value, spectrum.estimate])
    });
    let samples = Peak::apart(samples.collect());
    let peaks = Peak::all(samples.clone());
    if parameter == "wavelength" {
        warnings.extend(warnings::pinned(first, &samples, &peaks));
    }
    let sweep = Sweep {
        peaks,
        host: answers[0].1.host.clone(),
        tables: first.tables.clone(),
        misfits: Misfit::all(points.problems.iter().map(|pair| &pair.1)),
        unit: first.unit.map(|unit| unit.to_string()),
        dimension: answers[0].1.dimension,
        parameter: parameter.clone(),
        factorised_once: answers.iter().all(|(_, answer)| answer.is_reduced),
        converged: answers.iter().all(|(_, answer)| answer.converged),
        points: variation.arranged(
            (answers.into_iter())
                .map(|(value, answer)| SweepPoint::new(value, answer))
                .collect(),
        ),
        timings,
    };
    let mut report = Report::new(sweep, texts(&warnings));
    let (sweep, mut seconds) = (&report.body, 0.0);
    let jobs: [Job; 3] = [
        &|file| table::csv(sweep, file),
        &|file| pictures::svg(spectrum::figure(sweep), file),
        &|file| pictures::png(spectrum::figure(sweep), file),
    ];
    let staged = timed(&mut seconds, || destination.stage(&jobs));
    report.body.timings.output = seconds;
    report.body.timings.total = (waited + start.elapsed()).as_secs_f64();
    destination.commit(staged, &mut report)?;
    Ok(report)
}
