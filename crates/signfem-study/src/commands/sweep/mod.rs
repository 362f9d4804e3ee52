//! The command `sweep`.

mod points;
mod round;
mod together;
mod variation;
mod warnings;

pub use variation::Variation;

use super::Context;
use crate::error::StudyError;
use crate::output::{Job, pictures, spectrum, table};
use crate::report::{Peak, Probe, Report, Scattered, Sweep, SweepPoint, Timings, timed};
use crate::setup::domain::Domain;
use crate::solved::answer;
use points::{Answer, problems};
use signfem_problem::{Overrides, Problem, ProblemFile};
use std::time::Instant;
use together::Together;

const FILES: [&str; 4] = ["-sweep.csv", "-sweep.svg", "-sweep.png", "-sweep.json"];

pub(crate) fn sweep(
    context: &Context,
    file: &ProblemFile,
    overrides: &Overrides,
    variation: &Variation,
) -> Result<Report<Sweep>, StudyError> {
    let (start, mut timings) = (Instant::now(), Timings::default());
    let (problems, mut failures) = problems(file, overrides, variation)?;
    let first = &problems[0].1;
    let domain = timed(&mut timings.mesh, || Domain::of(first, context.observer))?;
    let dimension = domain.mesh.space_dimension();
    let output = context.open(&first.name, &first.inputs, &FILES)?;
    let (answers, factorised_once) = match Together::new(&problems) {
        Some(together) => together.solve(domain, context.observer, &mut timings)?,
        None => (one_by_one(context, &problems, domain, &mut timings), false),
    };

    let mut points = Vec::new();
    for (answer, &(value, _)) in answers.into_iter().zip(&problems) {
        match answer {
            Ok(point) => points.push(point),
            Err(error) => failures.push((value, error)),
        }
    }
    if points.is_empty() {
        let (value, cause) = failures.swap_remove(0);
        return Err(variation.failed_at(value, cause));
    }
    let is_complex = |point: &SweepPoint| point.probes.iter().any(|probe| probe.value_im.is_some());
    if points.iter().any(is_complex) || !problems.iter().all(|(_, problem)| problem.is_real()) {
        points
            .iter_mut()
            .flat_map(|point| &mut point.probes)
            .for_each(Probe::make_complex);
    }
    let warnings = warnings::merged(variation, &points, &failures);
    let sample = |point: &SweepPoint| {
        point
            .spectrum()
            .map(|(_, height, estimate)| [point.value, height, estimate])
    };
    let sweep = Sweep {
        peaks: Peak::all(points.iter().filter_map(sample).collect()),
        tables: first.tables.clone(),
        unit: first.unit.map(|unit| unit.to_string()),
        dimension,
        parameter: variation.name.clone(),
        factorised_once,
        converged: points.iter().all(|point| point.converged),
        points,
        timings,
    };
    let mut report = Report::new(sweep, warnings);
    let (sweep, mut seconds) = (&report.body, 0.0);
    let jobs: [Job; 3] = [
        &|file| table::csv(sweep, file),
        &|file| pictures::svg(spectrum::figure(sweep), file),
        &|file| pictures::png(spectrum::figure(sweep), file),
    ];
    report.files = timed(&mut seconds, || output.write(&jobs))?;
    report.body.timings.output = seconds;
    report.body.timings.total = start.elapsed().as_secs_f64();
    output.write_report(&mut report)?;
    Ok(report)
}

/// Meshes again only where the geometry changes.
fn one_by_one(
    context: &Context,
    problems: &[(f64, Problem)],
    mut domain: Domain,
    timings: &mut Timings,
) -> Vec<Answer> {
    context.observer.stage("sweeping");
    let mut meshed = &problems[0].1;
    let solve = |(done, (value, problem)): (usize, &'_ (f64, Problem))| {
        context.observer.progress(done, Some(problems.len()));
        if !problem.has_geometry_of(meshed) {
            domain = timed(&mut timings.mesh, || Domain::of(problem, &()))?;
            meshed = &problems[done].1;
        }
        let Report { body, warnings, .. } = answer(problem, domain.clone(), &())?.report;
        timings.add(&body.timings);
        Ok(SweepPoint {
            value: *value,
            probes: body.probes,
            polarizability: body
                .response
                .as_ref()
                .map(|response| response.polarizability),
            response: body.response,
            decay: body.decay,
            effective: body.effective,
            scattered: body.scattered.map(|own| Scattered {
                far_field: Vec::new(),
                ..own
            }),
            estimate: Some(body.estimate),
            order: body.order,
            unknowns: body.unknowns,
            converged: body.converged,
            warnings,
            error: body.error,
        })
    };
    problems.iter().enumerate().map(solve).collect()
}
