//! The command `sweep`.

mod variation;
mod warnings;

pub use variation::Variation;

use super::Context;
use crate::advice::posedness::Assessor;
use crate::advice::{gain, open_domain};
use crate::error::StudyError;
use crate::output::{Job, pictures, table};
use crate::report::{Probe, Report, Sweep, SweepPoint, Timings, timed};
use crate::setup::blame::blame;
use crate::setup::domain::Domain;
use crate::setup::equation::{self, Equation};
use crate::setup::options::options;
use crate::setup::probes;
use crate::solved::answer;
use rayon::prelude::*;
use signfem_problem::{Method, Overrides, Problem, ProblemFile};
use signfem_space::{Complex64, Scalar};
use std::time::Instant;

const FILES: [&str; 4] = ["-sweep.csv", "-sweep.svg", "-sweep.png", "-sweep.json"];

/// A sweep under way.
struct Run<'a> {
    variation: &'a Variation,
    /// One for each value.
    problems: &'a [Problem],
    sweep: Sweep,
    /// Those of each point so far.
    warnings: Vec<Vec<String>>,
}

pub(crate) fn sweep(
    context: &Context,
    file: &ProblemFile,
    overrides: &Overrides,
    variation: &Variation,
) -> Result<Report<Sweep>, StudyError> {
    let (start, mut timings) = (Instant::now(), Timings::default());
    let problems = problems(file, overrides, variation)?;
    let domain = timed(&mut timings.mesh, || {
        Domain::of(&problems[0], context.observer)
    })?;
    let output = context.open(&problems[0].name, &problems[0].inputs, &FILES)?;

    let parameter = variation.name.clone();
    let sweep = Sweep {
        parameter,
        factorised_once: false,
        converged: true,
        points: Vec::new(),
        timings,
    };
    let mut run = Run {
        variation,
        problems: &problems,
        sweep,
        warnings: Vec::new(),
    };
    let is_real = problems.iter().all(Problem::is_real);
    match factors(&problems) {
        Some(factors) if is_real => run.together::<f64>(context, domain, &factors)?,
        Some(factors) => run.together::<Complex64>(context, domain, &factors)?,
        None => run.one_by_one(context, domain)?,
    }
    if !is_real {
        run.sweep
            .points
            .iter_mut()
            .flat_map(|point| &mut point.probes)
            .for_each(Probe::make_complex);
    }

    let mut report = Report::new(run.sweep, warnings::merged(variation, &run.warnings));
    let (sweep, mut seconds) = (&report.body, 0.0);
    let jobs: [Job; 3] = [
        &|file| table::csv(sweep, file),
        &|file| pictures::svg(pictures::sweep(sweep), file),
        &|file| pictures::png(pictures::sweep(sweep), file),
    ];
    report.files = timed(&mut seconds, || output.write(&jobs))?;
    report.body.timings.output = seconds;
    report.body.timings.total = start.elapsed().as_secs_f64();
    output.write_report(&mut report)?;
    Ok(report)
}

/// The problem at each value, so that a value that cannot be used is refused before any work.
fn problems(
    file: &ProblemFile,
    overrides: &Overrides,
    variation: &Variation,
) -> Result<Vec<Problem>, StudyError> {
    let problem = |value: &f64| file.problem(&overrides.clone().set(&variation.name, value));
    let problems: Vec<_> = variation.values.par_iter().map(problem).collect();
    let value_matters = problems.iter().any(Result::is_ok);
    let blame = |value, error: StudyError| {
        if value_matters {
            variation.failed_at(value, error)
        } else {
            error
        }
    };
    (problems.into_iter().zip(&variation.values))
        .map(|(problem, &value)| problem.map_err(|error| blame(value, error.into())))
        .collect()
}

/// Each problem's ε over the first's, region by region, if they can be solved together. That gives
/// only the probes and the polarizability, so there must be one of them.
fn factors(problems: &[Problem]) -> Option<Vec<Vec<Complex64>>> {
    let first = &problems[0];
    let has_output = first.field.is_some() || !first.probes.is_empty();
    if !has_output || first.solver.tolerance.is_some() || first.solver.method == Method::Tikhonov {
        return None;
    }
    problems
        .par_iter()
        .map(|problem| problem.factors_over(first))
        .collect()
}

impl Run<'_> {
    fn together<T: Scalar>(
        &mut self,
        context: &Context,
        domain: Domain,
        factors: &[Vec<Complex64>],
    ) -> Result<(), StudyError> {
        let first = &self.problems[0];
        let places = timed(&mut self.sweep.timings.analysis, || {
            probes::points(first, &domain.mesh)
        })?;
        let solving = Instant::now();
        let domain = domain.renumbered();
        let mesh = &domain.mesh;
        let space = equation::space(first, mesh)?;
        let Equation { transmission, open } = Equation::<T>::new(first, &domain, &space)?;
        let warnings = open_domain::warnings(open.as_ref(), first, mesh);
        let factors: Vec<_> = factors
            .iter()
            .map(|point| point.iter().copied().map(T::from_complex).collect())
            .collect();
        let found = transmission.sweep(
            &factors,
            &places,
            &options(&first.solver, mesh)?,
            context.observer,
        );
        let found = found.map_err(blame(first, mesh))?;
        self.sweep.timings.solve = solving.elapsed().as_secs_f64();

        self.sweep.factorised_once = found.iter().all(|point| point.factorised_once);
        let mut assessor = Assessor::new(first, &domain);
        for ((point, problem), &value) in found
            .into_iter()
            .zip(self.problems)
            .zip(&self.variation.values)
        {
            let probes = places.iter().zip(point.probes);
            self.sweep.converged &= point.converged;
            self.sweep.points.push(SweepPoint {
                value,
                probes: probes
                    .map(|(&place, found)| Probe::new(place, found, mesh.dimension()))
                    .collect(),
                polarizability: point
                    .polarizability
                    .map(|alpha| Into::<Complex64>::into(alpha).into()),
                estimate: None,
                error: None,
            });
            let of_solver = point.warnings.iter().map(ToString::to_string).collect();
            let assessment = timed(&mut self.sweep.timings.analysis, || {
                assessor.assess(problem)
            })?;
            self.warnings.push(
                [
                    assessment.warning().into_iter().collect(),
                    domain.warnings.clone(),
                    warnings.clone(),
                    gain::warnings(problem, mesh),
                    of_solver,
                ]
                .concat(),
            );
        }
        Ok(())
    }

    /// Meshes again only where the geometry changes.
    fn one_by_one(&mut self, context: &Context, mut domain: Domain) -> Result<(), StudyError> {
        context.observer.stage("sweeping");
        let mut meshed = &self.problems[0];
        for (problem, &value) in self.problems.iter().zip(&self.variation.values) {
            context
                .observer
                .progress(self.sweep.points.len(), Some(self.problems.len()));
            let at_value = |cause| self.variation.failed_at(value, cause);
            if !problem.has_geometry_of(meshed) {
                domain = timed(&mut self.sweep.timings.mesh, || Domain::of(problem, &()))
                    .map_err(at_value)?;
                meshed = problem;
            }
            let Report { body, warnings, .. } = answer(problem, domain.clone(), &())
                .map_err(at_value)?
                .report;
            self.sweep.timings.add(&body.timings);
            self.sweep.converged &= body.converged;
            self.sweep.points.push(SweepPoint {
                value,
                probes: body.probes,
                polarizability: body.response.map(|response| response.polarizability),
                estimate: Some(body.estimate),
                error: body.error,
            });
            self.warnings.push(warnings);
        }
        Ok(())
    }
}
