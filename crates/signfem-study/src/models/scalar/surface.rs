//! The points at which `[output] surface` reads the field. They are probes that the report does not list.

use signfem_assembly::Integration;
use signfem_mesh::vector::add_scaled;
use signfem_mesh::{Facet, Mesh, Point};
use signfem_problem::{Name, Problem, ProblemError};
use signfem_space::Space;

/// The points lie off the surface by this part of their cell, so that they read its outer side.
const OFFSET: f64 = 1e-6;

/// A quadrature rule, facet by facet.
pub(crate) struct Surface {
    pub(crate) places: Vec<Point>,
    /// They sum to one.
    pub(crate) weights: Vec<f64>,
    /// Each as its outer cell has it, with the number of its points.
    pub(crate) facets: Vec<(Facet, usize)>,
}

impl Surface {
    pub(super) fn of(problem: &Problem, space: &Space) -> Result<Option<Self>, ProblemError> {
        let Some(name) = &problem.surface else {
            return Ok(None);
        };
        let (mesh, integration) = (space.mesh(), Integration::new(space, 2 * space.degree()));
        let (mut places, mut weights, mut facets) = (Vec::new(), Vec::new(), Vec::new());
        let mut sample = integration.sample();
        for facet in outer_facets(problem, name, mesh) {
            let (sample, offset) = (
                sample.move_to_facet(facet),
                OFFSET * mesh.diameter(facet.cell as usize),
            );
            for point in 0..sample.count() {
                places.push(add_scaled(
                    sample.point(point),
                    -offset,
                    sample.normal(point),
                ));
                weights.push(sample.weight(point));
            }
            facets.push((facet, sample.count()));
        }
        if facets.is_empty() {
            return Err(name.origin.error(format!(
                "the region `{}` borders on no other, so it has no surface",
                **name
            )));
        }
        let area: f64 = weights.iter().sum();
        weights.iter_mut().for_each(|weight| *weight /= area);
        Ok(Some(Self {
            places,
            weights,
            facets,
        }))
    }
}

/// The facets of a region's surface, as the cells outside it have them.
pub(crate) fn outer_facets(problem: &Problem, name: &Name, mesh: &Mesh) -> Vec<Facet> {
    let region =
        (problem.regions.iter()).position(|region| region.name.to_string() == name.to_string());
    let is_inside = |facet: Facet| Some(mesh.region(facet.cell as usize)) == region;
    (0..mesh.cell_count())
        .flat_map(|cell| mesh.cell_facets(cell))
        .filter(|&facet| !is_inside(facet) && mesh.neighbour(facet).is_some_and(is_inside))
        .collect()
}
