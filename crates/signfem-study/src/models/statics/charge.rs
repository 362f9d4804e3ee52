//! The charge on `[output] surface`, drawn as a band along it.

use crate::models::scalar::field::{Section, band};
use crate::models::scalar::surface::outer_facets;
use signfem_mesh::vector::{difference, dot, norm, scaled};
use signfem_mesh::{Barycentric, Facet, Mesh, Point};
use signfem_plot::FieldPicture;
use signfem_problem::Problem;
use signfem_space::Complex64;

/// The samples along an edge.
const STEPS: usize = 24;

/// `None` without that key, and on tetrahedra. The charge is the jump in the normal field, and `slope` gives the
/// potential's derivative at a place in a cell, on a side of a solid's axis, along a direction in the mesh.
pub(super) fn picture<'a>(
    problem: &Problem,
    (mesh, section): (&'a Mesh, &'a Section),
    slope: impl Fn(usize, Barycentric, f64, Point) -> Complex64,
) -> Option<FieldPicture<'a>> {
    let name = problem.surface.as_ref().filter(|_| mesh.dimension() == 2)?;
    let mut samples: Vec<(Point, [Complex64; 2])> = Vec::new();
    for outer in outer_facets(problem, name, mesh) {
        let (inner, ends) = (
            mesh.neighbour(outer)?,
            Vec::from_iter(mesh.facet_vertices(outer)),
        );
        let place = |facet: Facet, along: f64| {
            let mut place = [0.0; 4];
            for (weight, &vertex) in place.iter_mut().zip(mesh.cell(facet.cell as usize)) {
                *weight = f64::from(vertex == ends[0]) * (1.0 - along)
                    + f64::from(vertex == ends[1]) * along;
            }
            place
        };
        let map = mesh.cell_map(outer.cell as usize);
        let point = |along: f64| map.point(place(outer, along));
        let normal = |from: f64, to: f64| {
            let [x, y, _] = difference(point(to), point(from));
            [y, -x, 0.0]
        };
        let outwards = dot(
            normal(0.499, 0.501),
            difference(mesh.centroid(outer.cell as usize), point(0.5)),
        )
        .signum();
        for step in 0..STEPS {
            let [from, along, to] = [0.0, 0.5, 1.0].map(|part| (step as f64 + part) / STEPS as f64);
            let normal = scaled(outwards / norm(normal(from, to)), normal(from, to));
            let of =
                |facet: Facet, side| slope(facet.cell as usize, place(facet, along), side, normal);
            samples.push((
                point(along),
                [1.0, -1.0].map(|side| of(inner, side) - of(outer, side)),
            ));
        }
    }
    Some(band(mesh, section, &samples))
}
