//! A sweep over two parameters: one over the first, for each value of the second.

use super::finished::{Finished, open};
use super::part::SweepPart;
use super::points::Points;
use super::variation::Variation;
use super::warnings;
use super::whole::{joined, solved};
use crate::commands::Context;
use crate::error::StudyError;
use crate::report::{Report, Sweep};
use signfem_problem::{Feed, Origin, Overrides, ProblemFile};
use signfem_solvers::Muted;
use std::collections::BTreeSet;
use std::time::{Duration, Instant};

pub(crate) fn map(
    context: &Context,
    file: &ProblemFile,
    overrides: &Overrides,
    [first, second]: [&Variation; 2],
) -> Result<Report<Sweep>, StudyError> {
    let start = Instant::now();
    check(context, [first, second])?;
    // The one along which the points share a basis runs within; or else the longer.
    let rank = |[inner, outer]: [&Variation; 2]| {
        let (points, _) = Points::of(
            file,
            &overrides.clone().set(&outer.name, outer.values[0]),
            inner,
        )?;
        let is_shared = points.problems.len() > 1 && points.share_basis();
        Ok::<_, StudyError>((is_shared, inner.name == "wavelength", inner.values.len()))
    };
    let [inner, outer] = match rank([first, second])? >= rank([second, first])? {
        true => [first, second],
        false => [second, first],
    };
    if let Some(rows) = rows_together(context, (file, overrides), [inner, outer])? {
        let rows = rows.into_iter().map(|row| vec![row]).collect();
        return join_map(
            context,
            (file, overrides),
            [inner, outer],
            rows,
            start.elapsed(),
        );
    }
    context.observer.stage("sweeping");
    let mut done = 0..;
    let row = |points: &Points| {
        (context.observer).progress(done.next().unwrap_or(0), Some(outer.values.len()));
        Ok(solved(
            points,
            points.share_basis(),
            &Muted(context.observer),
            || Ok(()),
        )?
        .0)
    };
    report(context, (file, overrides), [inner, outer], row, || {
        start.elapsed()
    })
}

/// Where both parameters change only the loads, as a beam's two coordinates do: the answers for each value of the
/// `outer`, from one factor.
pub(crate) fn rows_together(
    context: &Context,
    (file, overrides): (&ProblemFile, &Overrides),
    [inner, outer]: [&Variation; 2],
) -> Result<Option<Vec<SweepPart>>, StudyError> {
    let at = |value: &f64| overrides.clone().set(&outer.name, value);
    let first = file.scene(&at(&outer.values[0]).set(&inner.name, inner.values[0]));
    let feeds =
        (first.iter()).flat_map(|scene| [inner, outer].map(|varied| scene.feeds(&varied.name)));
    let feeds = BTreeSet::from_iter(feeds.flatten());
    // A basis for two parameters of the matrix may be far larger than one for each row.
    if feeds != [Feed::Data].into() {
        return Ok(None);
    }
    let rows = (outer.values.iter()).map(|value| Some(Points::of(file, &at(value), inner).ok()?.0));
    let Some(rows) = rows.collect::<Option<Vec<_>>>() else {
        return Ok(None);
    };
    open(context, &rows[0])?;
    Ok(Points::solve_rows(&rows, feeds, context.observer))
}

/// The `rows` have the parts of the first parameter's sweep, for each value of the second.
pub(crate) fn join_map(
    context: &Context,
    problem: (&ProblemFile, &Overrides),
    variations: [&Variation; 2],
    rows: Vec<Vec<SweepPart>>,
    waited: Duration,
) -> Result<Report<Sweep>, StudyError> {
    check(context, variations)?;
    let mut rows = rows.into_iter();
    let row = |points: &Points| joined(points, rows.next().unwrap_or_default());
    report(context, problem, variations, row, || waited)
}

fn check(context: &Context, [first, second]: [&Variation; 2]) -> Result<(), StudyError> {
    let message = if first.name == second.name {
        format!(
            "`{}` is varied twice: name two different parameters",
            first.name
        )
    } else if first.values.len().saturating_mul(second.values.len()) > Variation::MAX_COUNT {
        format!("a map has at most {} points", Variation::MAX_COUNT)
    } else if context.measured.is_some() {
        "a measured spectrum cannot be laid over a map: vary one parameter".to_owned()
    } else {
        return Ok(());
    };
    Err(Origin::named("--vary").error(message).into())
}

fn report(
    context: &Context,
    (file, overrides): (&ProblemFile, &Overrides),
    [inner, outer]: [&Variation; 2],
    mut answers: impl FnMut(&Points) -> Result<SweepPart, StudyError>,
    waited: impl Fn() -> Duration,
) -> Result<Report<Sweep>, StudyError> {
    let at = |value: f64| Points::of(file, &overrides.clone().set(&outer.name, value), inner);
    let end = |value: f64| at(value).map_err(|error| outer.failed_at(value, error));
    end(outer.values[outer.values.len() - 1])?;
    let destination = open(context, &end(outer.values[0])?.0)?;
    let (mut whole, mut doubts, mut failures) = (None::<Sweep>, Vec::new(), Vec::new());
    for &value in &outer.values {
        let row = at(value).and_then(|(points, lost)| {
            let mut part = answers(&points)?;
            part.failures.splice(..0, lost);
            Finished::new(&points, inner, part)
        });
        let Finished {
            mut sweep,
            warnings,
        } = match row {
            Ok(row) => row,
            Err(error) => {
                failures.push((value, error));
                continue;
            }
        };
        doubts.push((value, warnings));
        sweep.second_parameter = Some(outer.name.clone());
        (sweep.points.iter_mut()).for_each(|point| point.second_value = Some(value));
        (sweep.peaks.iter_mut()).for_each(|peak| peak.second_value = Some(value));
        let Some(whole) = &mut whole else {
            whole = Some(sweep);
            continue;
        };
        whole.points.extend(sweep.points);
        whole.peaks.extend(sweep.peaks);
        whole.factorised_once &= sweep.factorised_once;
        whole.converged &= sweep.converged;
        whole.timings.add(&sweep.timings);
    }
    let Some(sweep) = whole else {
        let (value, cause) = failures.swap_remove(0);
        return Err(outer.failed_at(value, cause));
    };
    let doubts = Vec::from_iter(doubts.iter().map(|(value, own)| (*value, &own[..])));
    let mut warnings = warnings::merged(&outer.name, &doubts, &failures);
    warnings.extend(warnings::idle_rows(&outer.name, &sweep.points));
    Finished { sweep, warnings }.written(&destination, waited())
}
