//! The command `modes`.

use super::Context;
use crate::error::StudyError;
use crate::files::{Job, pictures};
use crate::models::ModeFields;
use crate::report::{Timings, timed};
use crate::solving::model_of;
use signfem_problem::Problem;
use std::time::Instant;

const FILES: [&str; 3] = ["-modes.vtu", "-modes.png", "-modes.json"];

pub(crate) fn modes(
    context: &Context,
    problem: &Problem,
    count: usize,
) -> Result<ModeFields, StudyError> {
    let model = model_of(problem);
    let search = model.modes(problem)?;
    let (start, mut timings) = (Instant::now(), Timings::default());
    let domain = timed(&mut timings.mesh, || {
        model.domain(problem, context.observer)
    })?;
    let destination = context.open(&problem.name, &problem.inputs, &FILES)?;
    let mut modes = search(problem, domain, count, context.observer, &mut timings)?;
    let shapes = &*modes.shapes;
    let jobs: [Job; 2] = [&|file| shapes.write(file), &|file| {
        pictures::field_png(shapes, file)
    }];
    let staged = timed(&mut timings.output, || destination.stage(&jobs));
    timings.total = start.elapsed().as_secs_f64();
    modes.report.body.timings = timings;
    destination.commit(staged, &mut modes.report)?;
    Ok(modes)
}
