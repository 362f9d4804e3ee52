//! Finds where given data are singular, or not finite at all.

use rayon::prelude::*;
use signfem_mesh::{Facet, Mesh, Point};

use crate::error::AssemblyError;
use crate::integration::Integration;

/// The vertices of the boundary and of interfaces at which `size(region, point)` blows up, among `cells`.
///
/// Solutions are singular at corners, and corners lie on those facets.
pub(crate) fn singular_vertices(
    mesh: &Mesh,
    cells: &[u32],
    size: impl Fn(usize, Point) -> f64 + Sync,
) -> Vec<u32> {
    let facets = cells
        .par_iter()
        .flat_map_iter(|&cell| mesh.cell_facets(cell as usize));
    let region = |facet: Facet| mesh.region(facet.cell as usize);
    facets
        .filter(|&facet| {
            mesh.neighbour(facet)
                .is_none_or(|other| region(other) != region(facet))
        })
        .flat_map_iter(|facet| {
            let inside = size(region(facet), mesh.centroid(facet.cell as usize));
            let at = |vertex: u32| size(region(facet), mesh.vertices()[vertex as usize]);
            // A vertex that misses the singular point by a rounding error gives a huge value, not an infinite one.
            let blows_up = |&vertex: &u32| {
                inside.is_finite()
                    && Some(at(vertex)).is_some_and(|size| size.is_nan() || size > 100.0 * inside)
            };
            mesh.facet_vertices(facet)
                .filter(blows_up)
                .collect::<Vec<_>>()
        })
        .collect()
}

/// The error for the first quadrature point of `cells` where `size(region, point)` is not finite.
pub(crate) fn find_not_finite(
    integration: &Integration<'_>,
    cells: &[u32],
    size: impl Fn(usize, Point) -> f64,
) -> Result<(), AssemblyError> {
    let mut sample = integration.sample();
    for &cell in cells {
        let sample = sample.move_to_cell(cell as usize);
        let region = sample.region();
        if let Some(point) = (0..sample.count())
            .map(|q| sample.point(q))
            .find(|&point| !size(region, point).is_finite())
        {
            return Err(AssemblyError::NotFinite { region, point });
        }
    }
    Ok(())
}
