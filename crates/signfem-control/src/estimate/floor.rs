//! The error of a stationary output that no residual shows, and no finer mesh lowers.

use signfem_mesh::vector::norm;
use signfem_space::Scalar;

use crate::problem::{Problem, Surroundings};

/// Up to this degree a row's entries are about as large as its diagonal. Each further one doubles them.
const TAME_DEGREE: i32 = 4;

/// Of the form `∫ ∇u·ε∇u`, for a solution with this `energy`, of which the infinite elements miss the part `truncation`.
pub(crate) fn floor<T: Scalar>(problem: &Problem<'_, T>, energy: f64, truncation: f64) -> f64 {
    let (space, mesh) = (problem.space, problem.mesh());
    // Like cells round alike, so the rows' errors add up.
    let growth = 2.0_f64.powi((space.degree() as i32 - TAME_DEGREE).max(0));
    let rounding = 0.5 * f64::EPSILON * growth * space.node_count() as f64;
    let media = || problem.media.iter();
    let width = (media().map(|medium| medium.measure).sum::<f64>())
        .powf(1.0 / mesh.space_dimension() as f64);
    // Far from the origin, coordinates have fewer digits for the shape.
    let offset = 1.0 + norm(mesh.vertices()[0]) / width;
    // A wave's unknown is the total field, which is about one however little a wire scatters.
    let incident = match problem.surroundings {
        Surroundings::Wave(_) => media().map(|medium| medium.magnitude).fold(0.0, f64::max),
        _ => 0.0,
    };
    (truncation + rounding * offset) * energy + rounding * incident
}
