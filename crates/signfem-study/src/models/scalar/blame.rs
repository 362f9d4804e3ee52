//! The line of the problem file that a solver's refusal is about.

use crate::error::StudyError;
use signfem_control::{ControlError, Quantity};
use signfem_mesh::Mesh;
use signfem_problem::{Condition, Origin, Problem, Region};

/// Points a solver's refusal at the line of the problem file that caused it.
pub(crate) fn blame(problem: &Problem, mesh: &Mesh) -> impl Fn(ControlError) -> StudyError {
    move |error| {
        if !error.is_bad_input() {
            return StudyError::Solver(error);
        }
        let mut origin = None;
        if let ControlError::Data {
            region,
            subject,
            point,
            ..
        } = &error
            && let Some(index) = mesh.region_names().iter().position(|name| name == region)
        {
            let region = &problem.regions[index];
            origin = match subject {
                Quantity::Epsilon => Some(region.epsilon.origin.clone()),
                Quantity::Mu => region.mu.as_ref().map(|mu| mu.origin.clone()),
                Quantity::Reaction => (region.reaction.iter().chain(&region.mu))
                    .map(|given| given.origin.clone())
                    .next(),
                Quantity::Source => Some(region.source(mesh.dimension()).origin),
                Quantity::ExactSolution => region.exact.as_ref().map(|exact| exact.origin.clone()),
                Quantity::Extension => problem
                    .solver
                    .extension
                    .as_ref()
                    .map(|given| given.origin.clone()),
                Quantity::BoundaryCondition => boundary_data_at_fault(problem, region, point),
                _ => None,
            };
        }
        origin
            .as_ref()
            .unwrap_or(&problem.origin)
            .error(error.to_string())
            .into()
    }
}

/// The first boundary data that are not finite at a point of `region`.
fn boundary_data_at_fault(problem: &Problem, region: &Region, point: &[f64]) -> Option<Origin> {
    let point = [0, 1, 2].map(|axis| point.get(axis).copied().unwrap_or(0.0));
    let data = problem
        .boundaries
        .iter()
        .flat_map(|entry| match &entry.condition {
            Condition::Dirichlet(value) | Condition::Neumann(value) => vec![value],
            Condition::Robin { alpha, value } => vec![alpha, value],
            _ => region.exact.iter().collect(),
        });
    let mut faulty = data.filter(|value| !value.evaluate_complex(point).is_finite());
    faulty.next().map(|value| value.origin.clone())
}
