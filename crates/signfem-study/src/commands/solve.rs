//! The command `solve`.

use super::Context;
use crate::error::StudyError;
use crate::files::{Job, far_field, pictures};
use crate::models::{Model, with_model};
use crate::report::{Timings, timed};
use crate::solving::{Solved, adaptive};
use crate::tolerance::Tolerance;
use signfem_problem::Problem;
use std::time::Instant;

pub(crate) fn solve(context: &Context, problem: &Problem) -> Result<Solved, StudyError> {
    with_model!(problem, M => run::<M>(context, problem))
}

fn run<M: Model>(context: &Context, problem: &Problem) -> Result<Solved, StudyError> {
    let (start, mut timings) = (Instant::now(), Timings::default());
    let domain = timed(&mut timings.mesh, || M::domain(problem, context.observer))?;
    let files: &[_] = if M::RADIATES {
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
    let (solution, steps) = adaptive::answer::<M>(
        problem,
        domain,
        Tolerance::of_solve(problem),
        context.observer,
        &mut timings,
    )?;
    let mut solved = timed(&mut timings.analysis, || Solved::new(problem, solution));
    solved.report.body.steps = steps;

    let Solved { report, field } = &solved;
    let jobs: [Job; 5] = [
        &|file| field.write(file),
        &|file| pictures::field_png(&**field, file),
        &|file| far_field::csv(report, file),
        &|file| pictures::svg(far_field::chart(report).into(), file),
        &|file| pictures::png(far_field::chart(report).into(), file),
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
