//! The commands on solids of revolution in a wave.

use super::blame::blame;
use super::decay::Rates;
use super::field::WholeField;
use super::light::stand_in;
use super::media::{Media, optics};
use super::outputs::Measured;
use super::pattern::Pattern;
use super::sides::Probe;
use super::statement::{DEFAULT_TOLERANCE, Statement, conditions, solver, wavelength};
use super::{meridian, modes, posedness, tmatrix};
use crate::answer::Answer;
use crate::error::StudyError;
use crate::models::{Each, ModeSearch, Model, Solved, TMatrices};
use crate::report::{Check, Report, Solve, Statistics, Timings, timed};
use crate::setup::domain::Domain;
use crate::warning::Warning;
use rayon::prelude::*;
use signfem_maxwell::{Conditions, Maxwell};
use signfem_problem::{Feed, Origin, Problem, ProblemError, Solver};
use signfem_solvers::{Muted, Observer};
use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Instant;

/// The finest tolerance that the library takes.
const FINEST: f64 = 1e-10;

pub(crate) struct Revolved;

impl Model for Revolved {
    fn radiates(&self) -> bool {
        true
    }

    fn domain(&self, problem: &Problem, observer: &dyn Observer) -> Result<Domain, StudyError> {
        observer.stage("meshing");
        let (solver, media) = (solver(problem, observer)?, Media::of(problem)?);
        let section =
            (solver.first_section(&conditions(problem, &media)?)).map_err(blame(problem))?;
        let mut domain = Domain::of_mesh(problem, meridian::named(problem, &media, section));
        domain.degree.value = solver.element_degree();
        Ok(domain)
    }

    fn solve(
        &self,
        problem: &Problem,
        domain: Domain,
        observer: &dyn Observer,
        timings: &mut Timings,
    ) -> Result<Solved, StudyError> {
        solve(problem, solver(problem, observer)?, &domain, timings)
    }

    fn answer(
        &self,
        problem: &Problem,
        domain: Domain,
        observer: &dyn Observer,
        timings: &mut Timings,
    ) -> Result<Answer, StudyError> {
        self.sweep(&[problem], domain, observer, timings)?.remove(0)
    }

    /// The light's direction and polarization only change the loads.
    fn shares_basis(&self, problems: &[&Problem], feeds: &BTreeSet<Feed>) -> bool {
        !feeds.contains(&Feed::Geometry)
            && (problems.iter()).all(|problem| problem.solver == problems[0].solver)
    }

    fn sweep(
        &self,
        problems: &[&Problem],
        domain: Domain,
        observer: &dyn Observer,
        timings: &mut Timings,
    ) -> Result<Each<Answer>, StudyError> {
        let (first, start) = (problems[0], Instant::now());
        let solver = solver(first, observer)?;
        let statements: Each<Statement> = (problems.par_iter())
            .map(|problem| Statement::new(problem, &solver, &domain.mesh))
            .collect();
        let sound = Vec::from_iter(statements.iter().flatten());
        let probes =
            (sound.first()).map_or(Ok(Vec::new()), |statement| statement.probes(&domain.mesh))?;
        let needs_mesh = !first.regions.is_empty()
            || !probes.is_empty()
            || optics(first).apertures != [None, None];
        let points = Vec::from_iter(sound.iter().map(|statement| statement.conditions.clone()));
        let swept =
            (needs_mesh && !points.is_empty()).then(|| with_probes(solver, &probes).sweep(&points));
        let swept = swept.transpose().map_err(blame(first))?;
        timings.solve += start.elapsed().as_secs_f64();

        let answer = |(index, statement): (usize, &&Statement)| {
            observer.pulse();
            let measured = Measured {
                statement,
                probes: &probes,
                solved: (swept.as_ref()).map(|swept| (&swept.points[index], &swept.effort)),
                exact: Rates::over_bare_stack(statement)?,
            };
            Ok(measured.answer(&domain, needs_mesh && points.len() > 1))
        };
        let answers: Each<Answer> = timed(&mut timings.analysis, || {
            sound.par_iter().enumerate().map(answer).collect()
        });
        let mut answers = answers.into_iter();
        Ok((statements.into_iter())
            .map(|statement| {
                statement.and_then(|_| answers.next().expect("one for each sound point"))
            })
            .collect())
    }

    /// The meshes are made anew, and are not nested. The absorber and the orders gain as much as the mesh can.
    fn levels(
        &self,
        problem: &Problem,
        mut domain: Domain,
        count: usize,
        observer: &dyn Observer,
        timings: &mut Timings,
    ) -> Result<Vec<Report<Solve>>, StudyError> {
        let (mut problem, degree) = (problem.clone(), *problem.solver.order);
        (problem.solver.tolerance, domain.degree.value) = (None, degree);
        let muted = Muted(observer);
        let solver_at = |level: usize| {
            let halvings = problem.geometry.refine.value.saturating_add(level);
            let accuracy =
                DEFAULT_TOLERANCE * 0.25_f64.powf(degree as f64 * (level + 1) as f64 - 1.0);
            let solver = solver(&problem, &muted)?
                .degree(degree)
                .tolerance(accuracy.max(FINEST));
            Ok::<_, StudyError>(solver.halved(halvings.try_into().unwrap_or(u8::MAX)))
        };
        let finest =
            solver_at(count - 1)?.first_section(&conditions(&problem, &Media::of(&problem)?)?);
        finest.map_err(|error| {
            Origin::named("--levels").error(format!("on the last level, {error}"))
        })?;
        let level = |level: usize| {
            observer.stage(&format!("solving level {} of {count}", level + 1));
            let (start, mut spent) = (Instant::now(), Timings::default());
            let mut report = solve(&problem, solver_at(level)?, &domain, &mut spent)?.report;
            spent.total = start.elapsed().as_secs_f64();
            report.body.timings = spent;
            timings.add(&spent);
            Ok(report)
        };
        (0..count).map(level).collect()
    }

    fn check(
        &self,
        problem: &Problem,
        domain: Domain,
        observer: &dyn Observer,
        timings: &mut Timings,
    ) -> Result<(Check, Vec<Warning>), StudyError> {
        let statement = Statement::new(problem, &solver(problem, observer)?, &domain.mesh)?;
        statement.probes(&domain.mesh)?;
        let assessment = timed(&mut timings.analysis, || {
            posedness::assess(problem, &statement.media, &domain.mesh)
        });
        let mut check = Check::of(&assessment, &domain.mesh);
        check.notes.push(
            "Resonances were not looked for: in a wave they radiate, and `modes` finds them."
                .to_owned(),
        );
        let warnings = [
            domain.warnings,
            Warning::of_tables(problem),
            statement.media.gains(problem),
        ];
        Ok((check, warnings.concat()))
    }

    fn modes(&self, problem: &Problem) -> Result<ModeSearch, ProblemError> {
        modes::require_continuation(problem)?;
        Ok(modes::search)
    }

    fn t_matrices(
        &self,
        problems: &[Problem],
        domain: Domain,
        degree: Option<usize>,
        observer: &dyn Observer,
    ) -> Result<TMatrices, StudyError> {
        tmatrix::solve(problems, domain, degree, observer)
    }
}

fn with_probes<'a>(solver: Maxwell<'a>, probes: &[Probe]) -> Maxwell<'a> {
    (probes.iter()).fold(solver, |solver, probe| solver.probe(probe.point))
}

fn solve(
    problem: &Problem,
    solver: Maxwell,
    domain: &Domain,
    timings: &mut Timings,
) -> Result<Solved, StudyError> {
    let statement = Statement::new(problem, &solver, &domain.mesh)?;
    let probes = statement.probes(&domain.mesh)?;
    let (solver, shown) = (with_probes(solver, &probes), stand_in(problem));
    let conditions = match shown {
        Some((light, _)) => Conditions::new(
            wavelength(problem)?,
            statement.media.materials(problem)?,
            light,
        ),
        None => statement.conditions.clone(),
    };
    let (mean, solution) = timed(&mut timings.solve, || {
        let mean = shown.map(|_| solver.sweep(std::slice::from_ref(&statement.conditions)));
        Ok((mean.transpose()?, Arc::new(solver.solve(&conditions)?)))
    })
    .map_err(blame(problem))?;
    let solved = (mean.as_ref()).map_or((solution.outputs(), solution.effort()), |mean| {
        (&mean.points[0], &mean.effort)
    });
    let measured = Measured {
        statement: &statement,
        probes: &probes,
        solved: Some(solved),
        exact: Rates::over_bare_stack(&statement)?,
    };
    let answer = timed(&mut timings.analysis, || measured.answer(domain, false));
    let mesh = meridian::named(problem, &statement.media, solution.field().section());
    let statistics = Statistics {
        solver: Solver::Direct.to_string(),
        azimuthal_orders: solved.1.orders.clone(),
        field_of: shown.map(|(_, name)| name.to_owned()),
        ..Statistics::default()
    };
    let warnings = answer.warnings.clone();
    Ok(Solved {
        report: Report::warning_of(
            Solve::new(problem, &mesh, answer, statistics, Vec::new()),
            &warnings,
        ),
        far_field: Some(Box::new(Pattern::new(
            problem,
            &statement.media,
            solution.clone(),
        ))),
        field: Box::new(WholeField {
            problem: problem.clone(),
            media: statement.media,
            mesh,
            solution,
        }),
    })
}
