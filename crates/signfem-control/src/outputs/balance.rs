//! The balance of energy in a field: what the induced moment takes from it, the particle absorbs.

use signfem_space::Scalar;

use super::response::Response;
use crate::discrete::Host;
use crate::problem::{Problem, Surroundings};

/// `|Im α − absorption|`, where those must agree. Only corner elements can upset that by more than `ρ²`: no
/// residual checks the integrals over them.
pub(super) fn imbalance<T: Scalar>(
    problem: &Problem<'_, T>,
    host: &Host<T>,
    response: &Response<T>,
) -> f64 {
    if problem.patches.is_empty() || !must_balance(problem, host) {
        return 0.0;
    }
    (response.polarizability.im() - response.absorption).abs()
}

/// Whether the particle lies in one even host, and nothing else gives or takes energy.
fn must_balance<T: Scalar>(problem: &Problem<'_, T>, host: &Host<T>) -> bool {
    let Surroundings::Open { facets, excitation } = &problem.surroundings else {
        return false;
    };
    let (mesh, vertical) = (problem.mesh(), problem.mesh().dimension() - 1);
    let is_above = |cell: u32| {
        !excitation.has_substrate()
            || mesh.centroid(cell as usize)[vertical] > excitation.center()[vertical]
    };
    let is_clear = |cell: u32| {
        let region = mesh.region(cell as usize);
        (region == host.region || !is_above(cell))
            && problem.coefficients[region].is_constant()
            && !problem.is_lossy(region)
    };
    let has_walls = (mesh.boundary_facets().into_iter())
        .any(|facet| !problem.surroundings.is_open_at(facet) && !mesh.is_on_axis(facet));
    !has_walls
        && !problem.has_sources()
        && facets.iter().all(|facet| is_clear(facet.cell))
        && host.particle.iter().all(|&cell| is_above(cell))
}
