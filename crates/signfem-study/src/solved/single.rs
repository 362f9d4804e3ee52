//! One solve on one mesh.

use super::potential::Potential;
use super::solution::Solved;
use crate::advice::accuracy::Outline;
use crate::advice::{gain, open_domain};
use crate::error::StudyError;
use crate::report::{Errors, MeshSize, Probe, Report, Response, Solve, Timings, timed};
use crate::setup::blame::blame;
use crate::setup::domain::Domain;
use crate::setup::equation::{self, Equation};
use crate::setup::options::{options, side_name, solver_name};
use crate::setup::probes;
use signfem_control::{Method, Observer};
use signfem_problem::Problem;
use signfem_space::{Complex64, Scalar};
use std::time::Instant;

/// One solve on this mesh, which comes back renumbered. Writes nothing.
///
/// A mesh that was refined is given the `outline` of the first: its own facets look straight.
pub(crate) fn solve_on(
    problem: &Problem,
    domain: Domain,
    outline: Option<Outline>,
    observer: &dyn Observer,
) -> Result<Solved, StudyError> {
    if problem.is_real() {
        solve_in::<f64>(problem, domain, outline, observer)
    } else {
        solve_in::<Complex64>(problem, domain, outline, observer)
    }
}

fn solve_in<T: Scalar>(
    problem: &Problem,
    domain: Domain,
    outline: Option<Outline>,
    observer: &dyn Observer,
) -> Result<Solved, StudyError> {
    let (start, mut timings) = (Instant::now(), Timings::default());
    let points = timed(&mut timings.analysis, || {
        probes::points(problem, &domain.mesh)
    })?;

    let solving = Instant::now();
    observer.stage("assembling");
    let domain = domain.renumbered();
    let (mesh, dimension) = (&domain.mesh, domain.mesh.dimension());
    let options = options(&problem.solver, mesh)?;
    let space = equation::space(problem, mesh)?;
    let Equation { transmission, open } = Equation::<T>::new(problem, &domain, &space)?;
    let warnings = open_domain::warnings(open.as_ref(), problem);
    let found = transmission
        .examine(&points, &options, observer)
        .map_err(blame(problem, mesh))?;
    timings.estimate = found.estimating.as_secs_f64();
    timings.solve = solving.elapsed().as_secs_f64() - timings.estimate;

    let solution = &found.solution;
    let errors = timed(&mut timings.error, || {
        equation::exact(problem, dimension)
            .map(|exact| solution.errors(&exact))
            .transpose()
    });
    let errors = errors.map_err(blame(problem, mesh))?;

    let analysing = Instant::now();
    let statistics = solution.statistics();
    let outline = outline.unwrap_or_else(|| Outline::of(problem, &domain));
    let estimates = outline.added_to(&found.estimates);
    let mut body = Solve {
        mesh: MeshSize::of(mesh),
        order: space.degree(),
        unknowns: statistics.unknowns,
        interface_unknowns: statistics.interface_unknowns,
        method: problem.solver.method.to_string(),
        solver: solver_name(statistics.solver),
        control_side: side_name(statistics.control_side),
        iterations: statistics.iterations,
        converged: statistics.converged,
        estimate: estimates.field,
        lambda: if let Method::Tikhonov { lambda } = options.method {
            Some(lambda)
        } else {
            None
        },
        cost: statistics.cost,
        control_norm: statistics.control_norm,
        error: errors.map(|errors| Errors {
            l2: errors.l2,
            h1: errors.h1,
        }),
        probes: Probe::all(&points, &found.probes, &estimates, dimension),
        response: Response::new(found.response, estimates.polarizability, dimension),
        steps: Vec::new(),
        timings,
    };
    if overflows(&body) {
        let message = "the solution is too large to compute with: give the data in units that bring them nearer to 1";
        return Err(problem.origin.error(message).into());
    }
    let of_solver = solution
        .warnings()
        .iter()
        .map(ToString::to_string)
        .collect();
    let warnings = [
        domain.warnings.clone(),
        warnings,
        gain::warnings(problem, mesh),
        of_solver,
        outline.warnings(&found.estimates, problem.solver.tolerance),
    ]
    .concat();
    let potential = Potential::of(solution, mesh);
    let marks = problem
        .solver
        .tolerance
        .map(|tolerance| found.indicators(tolerance));
    let (estimates, indicators) = (found.estimates, found.estimate.cells);
    body.timings.analysis += analysing.elapsed().as_secs_f64();
    body.timings.total = start.elapsed().as_secs_f64();
    Ok(Solved {
        report: Report::new(body, warnings),
        domain,
        potential,
        indicators,
        marks: marks.unwrap_or_default(),
        worst: estimates.worst(),
        outline,
    })
}

/// Whether a sum of squares left the range of floating point.
fn overflows(solve: &Solve) -> bool {
    let errors = solve.error.iter().flat_map(|error| [error.l2, error.h1]);
    let response = (solve.response.iter()).flat_map(|response| {
        [
            response.polarizability.re,
            response.absorption,
            response.enhancement.value,
        ]
    });
    !errors
        .chain(response)
        .chain([solve.estimate])
        .all(f64::is_finite)
}
