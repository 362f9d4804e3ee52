//! The command `tmatrix`.

use super::Context;
use super::sweep::{Variation, merged};
use crate::error::StudyError;
use crate::files::{self, Job};
use crate::models::TMatrices;
use crate::report::{Report, Timings, timed};
use crate::solving::model_of;
use signfem_problem::{Feed, Origin, Overrides, Problem, ProblemFile};
use std::time::Instant;

const FILES: [&str; 2] = [".tmat.h5", "-tmatrix.json"];
const WAVELENGTH: &str = "wavelength";

pub(crate) fn tmatrix(
    context: &Context,
    (file, overrides): (&ProblemFile, &Overrides),
    wavelengths: Option<&Variation>,
    degree: Option<usize>,
) -> Result<TMatrices, StudyError> {
    let (start, mut timings) = (Instant::now(), Timings::default());
    let problems = match wavelengths {
        Some(variation) => problems(file, overrides, variation)?,
        None => vec![file.problem(overrides)?],
    };
    let (first, model) = (&problems[0], model_of(&problems[0]));
    if let Some(spread) = first.spreads().first() {
        return Err(spread
            .origin
            .error("a T-matrix is one particle's, and cannot be used with [distribution]")
            .into());
    }
    let domain = timed(&mut timings.mesh, || model.domain(first, context.observer))?;
    let destination = context.open(&first.name, &first.inputs, &FILES)?;
    let mut solved = timed(&mut timings.solve, || {
        model.t_matrices(&problems, domain, degree, context.observer)
    })?;
    let doubts = Vec::from_iter(solved.doubts.iter().map(|(value, own)| (*value, &own[..])));
    solved.report = Report::warning_of(solved.report.body, &merged(WAVELENGTH, &doubts, &[]));
    let jobs: [Job; 1] = [&|file| files::tmatrix::write(first, &solved, file)];
    let staged = timed(&mut timings.output, || destination.stage(&jobs));
    timings.total = start.elapsed().as_secs_f64();
    solved.report.body.timings = timings;
    destination.commit(staged, &mut solved.report)?;
    Ok(solved)
}

fn problems(
    file: &ProblemFile,
    overrides: &Overrides,
    variation: &Variation,
) -> Result<Vec<Problem>, StudyError> {
    let origin = Origin::named("--vary");
    if variation.name != WAVELENGTH {
        return Err(origin
            .error("a file of T-matrices varies only `wavelength`")
            .into());
    }
    let scene = file.scene(&overrides.clone().set(WAVELENGTH, variation.values()[0]))?;
    if scene.feeds(WAVELENGTH).contains(&Feed::Geometry) {
        return Err(origin
            .error(
                "a file of T-matrices has one particle, but here the shapes depend on `wavelength`",
            )
            .into());
    }
    let at = |&value: &f64| Ok(scene.with(WAVELENGTH, value)?.problem()?);
    variation.values().iter().map(at).collect()
}
