//! The command `solve`.

use super::{Context, sweep};
use crate::error::StudyError;
use crate::files::{Job, pictures};
use crate::models::Solved;
use crate::report::{Report, Timings, timed};
use crate::solving::model_of;
use signfem_problem::Problem;
use std::time::Instant;

pub(crate) fn solve(context: &Context, problem: &Problem) -> Result<Solved, StudyError> {
    let model = model_of(problem);
    let (start, mut timings) = (Instant::now(), Timings::default());
    let domain = timed(&mut timings.mesh, || {
        model.domain(problem, context.observer)
    })?;
    let files: &[_] = if model.radiates() {
        &[
            ".vtu",
            ".png",
            "-far-field.csv",
            "-far-field.svg",
            "-far-field.png",
            ".json",
        ]
    } else if domain.mesh.dimension() == 2 || problem.is_open() {
        &[".vtu", ".png", ".json"]
    } else {
        &[".vtu", ".json"]
    };
    let destination = context.open(&problem.name, &problem.inputs, files)?;
    let mut solved = model.solve(problem, domain, context.observer, &mut timings)?;
    if !problem.spreads().is_empty() {
        let mean = sweep::mean(problem, context.observer, &mut timings)?;
        let mut body = solved.report.body;
        body.converged &= mean.converged;
        body.set_outputs(problem, mean.outputs);
        solved.report = Report::warning_of(body, &mean.warnings);
    }

    let field = &solved.field;
    let far_field = || solved.far_field.as_deref().expect("the model radiates");
    let jobs: [Job; 5] = [
        &|file| field.write(file),
        &|file| pictures::field_png(&**field, file),
        &|file| far_field().write(file),
        &|file| pictures::field_svg(far_field(), file),
        &|file| pictures::field_png(far_field(), file),
    ];
    let staged = timed(&mut timings.output, || {
        if destination.is_wanted() {
            field.prepare();
        }
        destination.stage(&jobs[..files.len() - 1])
    });
    timings.total = start.elapsed().as_secs_f64();
    solved.report.body.timings = timings;
    destination.commit(staged, &mut solved.report)?;
    Ok(solved)
}
