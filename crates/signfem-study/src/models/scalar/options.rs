//! The `[solver]` table as the solver's options.

use super::coefficients::coefficient;
use crate::setup::memory;
use crate::tolerance::Tolerance;
use signfem_control::{Backend, Method, Options, Side, Solver};
use signfem_mesh::Mesh;
use signfem_problem::{self as given, ControlSide, Problem, ProblemError};

const SOLVERS: [(given::Solver, Solver); 4] = [
    (given::Solver::Direct, Solver::Direct),
    (given::Solver::Cg, Solver::Cg),
    (given::Solver::Lbfgs, Solver::Lbfgs),
    (given::Solver::Multigrid, Solver::Multigrid),
];
const SIDES: [(ControlSide, Side); 2] = [
    (ControlSide::Positive, Side::Positive),
    (ControlSide::Negative, Side::Negative),
];

pub(crate) fn options(problem: &Problem, mesh: &Mesh) -> Result<Options, ProblemError> {
    let settings = &problem.solver;
    let mut options = Options::default();
    options.method = match settings.method {
        given::Method::Galerkin => Method::Galerkin,
        given::Method::Tikhonov => {
            let lambda = settings.lambda(mesh.longest_edge(), mesh.vertex_count())?;
            lambda.map_or(Method::Residual, |lambda| Method::Tikhonov { lambda })
        }
        _ => Method::Residual,
    };
    let solver = SOLVERS.iter().find(|pair| pair.0 == settings.solver);
    options.solver = solver.map_or(Solver::Auto, |pair| pair.1);
    options.control_side = SIDES
        .iter()
        .find(|pair| pair.0 == settings.control_side)
        .map(|pair| pair.1);
    if *settings.backend == given::Backend::SprsLdl {
        options.backend = Backend::SprsLdl;
    }
    options.extension = settings
        .extension
        .as_ref()
        .map(|given| coefficient(given, mesh))
        .transpose()?;
    options.memory_limit = memory::limit(settings);
    // With a tolerance, a single solve has another mesh anyway.
    options.economical = settings.tolerance.is_some();
    options.sufficient = Tolerance::of_outputs(problem).map(Tolerance::sufficient);
    Ok(options)
}

/// The solver as the problem file spells it.
pub(crate) fn solver_name(solver: Solver) -> String {
    let pair = SOLVERS.iter().find(|pair| pair.1 == solver);
    pair.map_or(given::Solver::Auto, |pair| pair.0).to_string()
}

/// The side as the problem file spells it.
pub(crate) fn side_name(side: Option<Side>) -> Option<String> {
    SIDES
        .iter()
        .find(|pair| Some(pair.1) == side)
        .map(|pair| pair.0.to_string())
}
