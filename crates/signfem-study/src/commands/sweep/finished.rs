//! From a sweep's answers to its report and its files.

use super::part::SweepPart;
use super::points::Points;
use super::variation::Variation;
use super::warnings;
use crate::commands::Context;
use crate::error::StudyError;
use crate::files::{Destination, Job, pictures, spectrum, table};
use crate::report::{Measured, Misfit, Peak, Report, Sweep, SweepPoint, timed};
use crate::warning::Warning;
use signfem_problem::{MeasuredSpectrum, Origin, ProblemError};
use std::time::Duration;

const FILES: [&str; 4] = ["-sweep.csv", "-sweep.svg", "-sweep.png", "-sweep.json"];

pub(super) fn open<'a>(
    context: &Context<'a>,
    points: &Points,
) -> Result<Destination<'a>, StudyError> {
    let mut inputs = points.first().inputs.clone();
    inputs.extend(
        context
            .measured
            .iter()
            .map(|measured| measured.path().into()),
    );
    context.open(&points.first().name, &inputs, &FILES)
}

/// The `samples` start with a value of the parameter and a height, and rise.
pub(super) fn compared(
    measured: &MeasuredSpectrum,
    points: &Points,
    parameter: &str,
    samples: &[[f64; 3]],
) -> Result<Measured, ProblemError> {
    let name = measured.path().display().to_string();
    let rows = measured.points(points.first().unit.filter(|_| parameter == "wavelength"));
    let [low, high] = [rows[0][0], rows[rows.len() - 1][0]].map(crate::digits::rounded);
    Measured::new(name.clone(), rows, samples).ok_or_else(|| {
        Origin::named(name).error(match samples {
            [] => "this problem has no spectrum to lay it over: that takes a [field], a [wave] or [periodic]".to_owned(),
            _ => format!(
                "it runs from {low} to {high}, and has nothing to compare among the sweep's values of `{parameter}`; if \
                 its unit is another, name that in a header, as in `wavelength (nm),absorbance`"
            ),
        })
    })
}

/// The value, the height and the estimate of the spectrum at each point, rising.
pub(super) fn samples(points: &[SweepPoint]) -> Vec<[f64; 3]> {
    let sample = |point: &SweepPoint| {
        point
            .spectrum()
            .map(|(_, height, estimate)| [point.value, height, estimate])
    };
    Peak::apart(points.iter().filter_map(sample).collect())
}

pub(super) struct Finished {
    pub(super) sweep: Sweep,
    pub(super) warnings: Vec<Warning>,
}

impl Finished {
    /// Finds the peaks, and merges the warnings.
    pub(super) fn new(
        points: &Points,
        variation: &Variation,
        whole: SweepPart,
    ) -> Result<Self, StudyError> {
        let SweepPart {
            mut answers,
            mut failures,
            timings,
            ..
        } = whole;
        let (first, parameter) = (points.first(), &variation.name);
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

        let doubts = Vec::from_iter(
            answers
                .iter()
                .map(|(value, answer)| (*value, &answer.warnings[..])),
        );
        let mut warnings = warnings::merged(parameter, &doubts, &failures);
        warnings.extend(warnings::idle(parameter, &answers));
        let mut sweep = Sweep {
            host: answers[0].1.host.clone(),
            tables: first.tables.clone(),
            misfits: Misfit::all(points.problems.iter().map(|pair| &pair.1)),
            unit: first.unit.map(|unit| unit.to_string()),
            dimension: answers[0].1.dimension,
            parameter: parameter.clone(),
            second_parameter: None,
            measured: None,
            factorised_once: answers.iter().all(|(_, answer)| answer.is_reduced),
            converged: answers.iter().all(|(_, answer)| answer.converged),
            points: Vec::new(),
            peaks: Vec::new(),
            timings,
        };
        for (value, mut answer) in answers {
            answer.outputs = answer.outputs.with_molar_extinction(first.unit);
            sweep.points.push(SweepPoint::new(value, answer));
        }
        let samples = samples(&sweep.points);
        sweep.peaks = Peak::all(samples.clone());
        if parameter == "wavelength" {
            warnings.extend(warnings::pinned(first, &samples, &sweep.peaks));
        }
        sweep.points = variation.arranged(sweep.points);
        Ok(Self { sweep, warnings })
    }

    /// The points took the time `waited`.
    pub(super) fn written(
        self,
        destination: &Destination,
        waited: Duration,
    ) -> Result<Report<Sweep>, StudyError> {
        let mut report = Report::warning_of(self.sweep, &self.warnings);
        let (sweep, mut seconds) = (&report.body, 0.0);
        let jobs: [Job; 3] = [
            &|file| table::csv(sweep, file),
            &|file| pictures::svg(spectrum::figure(sweep), file),
            &|file| pictures::png(spectrum::figure(sweep), file),
        ];
        let staged = timed(&mut seconds, || destination.stage(&jobs));
        report.body.timings.output = seconds;
        report.body.timings.total = waited.as_secs_f64() + seconds;
        destination.commit(staged, &mut report)?;
        Ok(report)
    }
}
