//! Where an emitter may lie, and the cells that it needs.

use crate::models::scalar::discrete::Discrete;
use crate::setup::coordinates::in_mesh;
use signfem_mesh::vector::distance;
use signfem_mesh::{Facet, Mesh};
use signfem_problem::{Problem, ProblemError};

/// A surface this near to the emitter, as a part of the mesh's extent, touches it.
const TOUCHING: f64 = 1e-6;

/// The mesh with no cell on a surface larger than its distance from the emitter; `None` if it has none.
/// A larger cell could miss the emitter's field between its quadrature points, and so could the estimate.
pub(super) fn resolved(problem: &Problem, mesh: &Mesh) -> Result<Option<Mesh>, ProblemError> {
    let Some(emitter) = &problem.emitter else {
        return Ok(None);
    };
    if mesh.space_dimension() == 2 {
        return Err(emitter
            .origin
            .error("an emitter needs solids or a 3D mesh, but this problem is 2D"));
    }
    let (position, [low, high]) = (in_mesh(mesh, emitter.position), mesh.bounding_box());
    let mut finer = None;
    loop {
        let mesh = finer.as_ref().unwrap_or(mesh);
        let is_between = |facet: Facet| {
            mesh.neighbour(facet).is_some_and(|other| {
                mesh.region(other.cell as usize) != mesh.region(facet.cell as usize)
            })
        };
        let is_coarse = |&cell: &usize| {
            let mut corners = mesh
                .cell_facets(cell)
                .filter(|&facet| is_between(facet))
                .flat_map(|facet| mesh.facet_vertices(facet));
            corners.any(|vertex| {
                distance(mesh.vertices()[vertex as usize], position) < mesh.diameter(cell)
            })
        };
        let coarse: Vec<usize> = (0..mesh.cell_count()).filter(is_coarse).collect();
        if coarse.is_empty() {
            return Ok(finer);
        }
        let can_go_on = coarse
            .iter()
            .all(|&cell| mesh.diameter(cell) > TOUCHING * distance(low, high));
        let next = can_go_on.then(|| mesh.bisect(&coarse).ok()).flatten();
        finer = Some(next.ok_or_else(|| emitter.origin.error("the emitter lies on a surface, where its rates are infinite or undefined: move it into the host"))?);
    }
}

/// Refuses an emitter whose own region, or whose host, is not transparent.
pub(super) fn check(problem: &Problem, discrete: &Discrete) -> Result<(), ProblemError> {
    let Some((emitter, open)) = problem.emitter.as_ref().zip(discrete.open.as_ref()) else {
        return Ok(());
    };
    let mut around =
        (discrete.home.into_iter().chain([open.hosts[0]])).map(|region| &problem.regions[region]);
    match around.find(|region| !region.epsilon.mean().constant().is_some_and(|epsilon| epsilon.im == 0.0 && epsilon.re > 0.0)) {
        None => Ok(()),
        Some(region) => Err(emitter.origin.error(format!(
            "the emitter lies inside `{}`, which is lossy or a metal, so that it has no finite rates: the epsilon around it, and the host's, must be real and positive",
            *region.name
        ))),
    }
}
