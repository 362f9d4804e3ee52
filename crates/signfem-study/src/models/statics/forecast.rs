//! The degree with which an automatic mesh is likely to meet its tolerance at once.
//!
//! The figures are fitted to the estimates of rods, shells, dimers, wires and lattices.

use crate::models::scalar::degree::{field_error, has_corners, least_degree};
use crate::setup::domain::Domain;
use crate::tolerance::Tolerance;
use signfem_problem::Problem;

/// The field's error that the shapes would leave at degree zero.
const OF_SHAPES: f64 = 1.0;
/// About the error of a stationary output, over the square of the field's.
const SENSITIVITY: f64 = 4.0;

/// For all these `problems`. `None` where the degree is given, or is that of extruded shapes.
pub(super) fn degree(problems: &[&Problem], domain: &Domain) -> Option<usize> {
    let (problem, tolerance) = (problems[0], Tolerance::of_all(problems)?);
    let is_free = problem.solver.is_automatic() && !problem.solver.is_order_given();
    let shapes = problem.regions.iter().map(|region| region.shapes.len());
    let bodies = (shapes.sum::<usize>()).saturating_sub(usize::from(problem.host.is_some()));
    let has_hot_spot = bodies > 1 || problem.emitter.is_some() || has_corners(problem);
    let has_metal = (problems.iter().flat_map(|problem| &problem.regions))
        .any(|region| (region.epsilon.mean().constant()).is_none_or(|epsilon| epsilon.re < 0.0));
    let factor = OF_SHAPES / field_error(problem, tolerance, SENSITIVITY);
    (is_free && domain.mesh.dimension() == 2)
        .then(|| least_degree(factor, [has_hot_spot, has_metal]))
}
