//! Strings the junctions of a 3D mesh into the edges of its geometry.

use std::f64::consts::PI;

use signfem_mesh::Mesh;
use signfem_mesh::vector::{angle, bounding_box, distance, midpoint};

use crate::faceting::SHARP;
use crate::junction::Junction;
use crate::partition::components;

/// An edge ends where it meets another or turns sharply, and is listed from its middle outwards.
/// In 2D each junction stays alone.
pub fn edges(mesh: &Mesh, junctions: Vec<Junction>) -> Vec<Vec<Junction>> {
    let ends = |(index, junction): (usize, &Junction)| {
        let [a, b] = junction.ridge;
        [(a, b, index), (b, a, index)]
    };
    let mut ends: Vec<_> = junctions.iter().enumerate().flat_map(ends).collect();
    ends.sort_unstable();
    let links = ends
        .chunk_by(|a, b| a.0 == b.0)
        .filter_map(|meeting| match *meeting {
            [(vertex, from, first), (_, to, second)] if mesh.dimension() == 3 => {
                let turn = PI
                    - angle(
                        mesh.edge_tangent(vertex, from),
                        mesh.edge_tangent(vertex, to),
                    );
                (turn < SHARP).then_some([first, second])
            }
            _ => None,
        });
    let mut edges = vec![Vec::new(); junctions.len()];
    for (edge, junction) in components(junctions.len(), links)
        .into_iter()
        .zip(junctions)
    {
        edges[edge].push(junction);
    }
    edges.retain(|edge| !edge.is_empty());
    for edge in &mut edges {
        let [low, high] = bounding_box(edge.iter().map(|junction| junction.point));
        let offset = |junction: &Junction| distance(junction.point, midpoint(low, high));
        edge.sort_by(|a, b| offset(a).total_cmp(&offset(b)));
    }
    edges
}
