//! The command `converge`.

use super::Context;
use crate::error::StudyError;
use crate::files::{Job, convergence, pictures};
use crate::report::{Convergence, Rates, Report, Timings, timed};
use crate::setup::domain::check_refinements;
use crate::solving::model_of;
use crate::warning::{Warning, words};
use signfem_problem::{Origin, Problem};
use std::time::Instant;

const FILES: [&str; 4] = [
    "-converge.csv",
    "-converge.svg",
    "-converge.png",
    "-converge.json",
];
/// Below this, an estimate may be all rounding.
const ROUNDING: f64 = 1e-8;

pub(crate) fn converge(
    context: &Context,
    problem: &Problem,
    levels: usize,
) -> Result<Report<Convergence>, StudyError> {
    let model = model_of(problem);
    let (start, mut timings) = (Instant::now(), Timings::default());
    let origin = Origin::named("--levels");
    if levels < 2 {
        return Err(origin.error("a rate takes two levels or more").into());
    }
    if let Some(spread) = problem.spreads().first() {
        let message =
            "`converge` refines the mesh of one particle, and cannot be used with [distribution]";
        return Err(spread.origin.error(message).into());
    }
    let domain = timed(&mut timings.mesh, || {
        model.domain(problem, context.observer)
    })?;
    check_refinements(&domain.mesh, levels - 1, &origin)?;
    let destination = context.open(&problem.name, &problem.inputs, &FILES)?;

    let reports = model.levels(problem, domain, levels, context.observer, &mut timings)?;
    let last = &reports[levels - 1];
    let (mut warnings, mut kinds) = (last.warnings.clone(), last.warning_kinds.clone());
    let body = Convergence {
        rates: Rates::last(&reports),
        levels: reports,
        timings,
    };
    if body.levels[levels - 1].estimate > ROUNDING
        && body.rates.estimate.is_some_and(|rate| rate <= 0.0)
    {
        warnings.push(Warning::NotConverging.to_string());
        kinds.extend(words(&[Warning::NotConverging]));
    }
    let mut report = Report::new(body, warnings);
    report.warning_kinds = kinds;
    let body = &report.body;
    let jobs: [Job; 3] = [
        &|file| convergence::csv(body, file),
        &|file| pictures::svg(convergence::figure(body), file),
        &|file| pictures::png(convergence::figure(body), file),
    ];
    let staged = timed(&mut timings.output, || destination.stage(&jobs));
    timings.total = start.elapsed().as_secs_f64();
    report.body.timings = timings;
    destination.commit(staged, &mut report)?;
    Ok(report)
}
