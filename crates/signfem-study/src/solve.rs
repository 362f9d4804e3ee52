//! The command `solve`.

use crate::domain::Domain;
use crate::equation::{self, Equation, blame};
use crate::options::{options, side_name, solver_name};
use crate::output::{Job, fields, pictures};
use crate::potential::Potential;
use crate::report::{Enhancement, Errors, MeshSize, Probe, Response, Solve, Timings, timed};
use crate::{Report, Study, StudyError, gain, probes};
use signfem_control::Method;
use signfem_mesh::Mesh;
use signfem_problem::Problem;
use signfem_space::{Complex64, Scalar};
use std::time::Instant;

/// A solved problem.
#[non_exhaustive]
pub struct Solved {
    /// What `signfem solve` reports.
    pub report: Report<Solve>,
    pub(crate) domain: Domain,
    pub(crate) potential: Potential,
    /// Each cell's part of the estimate; their squares sum to its square.
    pub(crate) indicators: Vec<f64>,
}

impl Solved {
    /// The mesh that was solved on, in the numbering of the solve.
    pub fn mesh(&self) -> &Mesh {
        &self.domain.mesh
    }
}

impl Study<'_> {
    /// Solves a problem. Writes `NAME.vtu`, `NAME.json` and, in 2D, `NAME.png`.
    ///
    /// An iteration that does not converge is no error: the report says so.
    pub fn solve(&self, problem: &Problem) -> Result<Solved, StudyError> {
        let (start, mut meshing) = (Instant::now(), 0.0);
        let domain = timed(&mut meshing, || self.domain(problem))?;
        let plane = domain.mesh.dimension() == 2;
        let files: &[_] = if plane {
            &[".vtu", ".png", ".json"]
        } else {
            &[".vtu", ".json"]
        };
        let output = self.open(&problem.name, &problem.inputs, files)?;
        let mut solved = self.answer(problem, domain)?;

        let mut timings = solved.report.timings;
        if output.is_wanted() {
            solved.report.files = timed(&mut timings.output, || {
                let space = equation::space(problem, solved.mesh())?;
                let jobs: [Job; 2] = [
                    &|file| fields::solution(problem, &solved, &space, file),
                    &|file| {
                        pictures::png(pictures::solution(problem, &solved.potential, &space), file)
                    },
                ];
                output.write(&jobs[..files.len() - 1])
            })?;
        }
        timings.mesh += meshing;
        timings.total = start.elapsed().as_secs_f64();
        solved.report.body.timings = timings;
        output.write_report(&mut solved.report)?;
        Ok(solved)
    }

    /// All that `solve` does between the first mesh and the files. A sweep does it for each point.
    pub(crate) fn answer(&self, problem: &Problem, domain: Domain) -> Result<Solved, StudyError> {
        let mut solved = self.solve_on(problem, domain)?;
        let assessment = solved.assess(problem)?;
        if let Some(tolerance) = problem.solver.tolerance {
            solved = self.adapt(problem, solved, &assessment, tolerance)?;
        }
        solved.report.warnings.splice(..0, assessment.warning());
        Ok(solved)
    }

    /// One solve on this mesh, which comes back renumbered. Writes nothing.
    pub(crate) fn solve_on(&self, problem: &Problem, domain: Domain) -> Result<Solved, StudyError> {
        if problem.is_real() {
            self.solve_in::<f64>(problem, domain)
        } else {
            self.solve_in::<Complex64>(problem, domain)
        }
    }

    fn solve_in<T: Scalar>(&self, problem: &Problem, domain: Domain) -> Result<Solved, StudyError> {
        let (start, mut timings) = (Instant::now(), Timings::default());
        let points = timed(&mut timings.analysis, || {
            probes::points(problem, &domain.mesh)
        })?;

        let solving = Instant::now();
        self.observer.stage("assembling");
        let domain = domain.renumbered();
        let (mesh, dimension) = (&domain.mesh, domain.mesh.dimension());
        let options = options(&problem.solver, mesh)?;
        let space = equation::space(problem, mesh)?;
        let Equation {
            transmission,
            warnings,
        } = Equation::<T>::new(problem, &domain, &space)?;
        let solution = transmission
            .solve(&options, self.observer)
            .map_err(blame(problem, mesh))?;
        timings.solve = solving.elapsed().as_secs_f64();

        self.observer.stage("estimating the error");
        let estimate = timed(&mut timings.estimate, || transmission.estimate(&solution));
        let errors = timed(&mut timings.error, || {
            equation::exact(problem, dimension)
                .map(|exact| solution.errors(&exact))
                .transpose()
        });
        let errors = errors.map_err(blame(problem, mesh))?;

        let analysing = Instant::now();
        let statistics = solution.statistics();
        let probe = |&point| Some(Probe::new(point, solution.evaluate(point)?, dimension));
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
            estimate: estimate.relative,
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
            probes: points.iter().filter_map(probe).collect(),
            response: transmission.response(&solution).map(|response| Response {
                polarizability: Into::<Complex64>::into(response.polarizability).into(),
                absorption: response.absorption,
                enhancement: Enhancement {
                    value: response.enhancement,
                    point: response.place[..dimension].to_vec(),
                },
            }),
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
        ]
        .concat();
        let potential = Potential::of(&solution, mesh);
        body.timings.analysis += analysing.elapsed().as_secs_f64();
        body.timings.total = start.elapsed().as_secs_f64();
        Ok(Solved {
            report: Report::new(body, warnings),
            domain,
            potential,
            indicators: estimate.cells,
        })
    }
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
