//! The command `check`.

use super::Context;
use crate::error::StudyError;
use crate::models::{Model, with_model};
use crate::report::{Check, Report, Timings, timed};
use crate::warning::texts;
use signfem_problem::Problem;
use std::time::Instant;

pub(crate) fn check(context: &Context, problem: &Problem) -> Result<Report<Check>, StudyError> {
    with_model!(problem, M => run::<M>(context, problem))
}

fn run<M: Model>(context: &Context, problem: &Problem) -> Result<Report<Check>, StudyError> {
    let (start, mut timings) = (Instant::now(), Timings::default());
    let domain = timed(&mut timings.mesh, || M::domain(problem, context.observer))?.renumbered();
    let destination = context.open(&problem.name, &problem.inputs, &["-check.json"])?;
    let (check, warnings) = M::check(problem, &domain, context.observer, &mut timings)?;
    timings.total = start.elapsed().as_secs_f64();
    let mut report = Report::new(
        Check { timings, ..check },
        texts(&[domain.warnings, warnings].concat()),
    );
    destination.commit(destination.stage(&[]), &mut report)?;
    Ok(report)
}
