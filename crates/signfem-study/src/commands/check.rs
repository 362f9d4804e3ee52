//! The command `check`.

use super::Context;
use crate::error::StudyError;
use crate::report::{Check, Report, Timings, timed};
use crate::solving::model_of;
use signfem_problem::Problem;
use std::time::Instant;

pub(crate) fn check(context: &Context, problem: &Problem) -> Result<Report<Check>, StudyError> {
    let model = model_of(problem);
    let (start, mut timings) = (Instant::now(), Timings::default());
    let domain = timed(&mut timings.mesh, || {
        model.domain(problem, context.observer)
    })?;
    let destination = context.open(&problem.name, &problem.inputs, &["-check.json"])?;
    let (check, warnings) = model.check(problem, domain, context.observer, &mut timings)?;
    timings.total = start.elapsed().as_secs_f64();
    let mut report = Report::warning_of(Check { timings, ..check }, &warnings);
    destination.commit(destination.stage(&[]), &mut report)?;
    Ok(report)
}
