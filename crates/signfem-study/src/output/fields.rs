//! What goes into the VTK files.

use crate::solved::Solved;
use signfem_mesh::Mesh;
use signfem_problem::Problem;
use signfem_space::{Complex64, Space};
use signfem_vtk::Grid;
use std::io::{self, Write};

pub(crate) fn is_curved(mesh: &Mesh) -> bool {
    (0..mesh.cell_count()).any(|cell| mesh.is_curved(cell))
}

pub(crate) fn mesh(mesh: &Mesh, file: &mut dyn Write) -> io::Result<()> {
    let degree = if is_curved(mesh) { 2 } else { 1 };
    Grid::new(&Space::lagrange(mesh, degree).map_err(io::Error::other)?).write(file)
}

pub(crate) fn modes(space: &Space, modes: &[Vec<f64>], file: &mut dyn Write) -> io::Result<()> {
    let mut grid = Grid::new(space);
    for (number, values) in (1..).zip(modes) {
        grid = grid.point_field(&format!("mode_{number}"), |_, node| values[node]);
    }
    grid.write(file)
}

pub(crate) fn solution(
    problem: &Problem,
    solved: &Solved,
    space: &Space,
    file: &mut dyn Write,
) -> io::Result<()> {
    let (mesh, potential) = (space.mesh(), &solved.potential);
    let layer = |cell| potential.layer(mesh, cell);
    let exact: Option<Vec<_>> = problem
        .regions
        .iter()
        .map(|region| region.exact.as_ref())
        .collect();
    let exact = exact.map(|exact| (exact, node_regions(space, layer)));
    let means: Vec<_> = problem
        .regions
        .iter()
        .map(|region| region.epsilon.mean())
        .collect();
    let epsilon = |cell| {
        let mean = &means[mesh.region(cell)];
        mean.constant()
            .unwrap_or_else(|| mean.evaluate_complex(mesh.centroid(cell)))
    };

    let mut grid = Grid::layered(space, layer);
    for (part, suffix) in potential.parts.iter().zip(["", "_im"]) {
        let name = |stem: &str| format!("{stem}{suffix}");
        let take = |value: Complex64| {
            if suffix.is_empty() {
                value.re
            } else {
                value.im
            }
        };
        grid = grid
            .point_field(&name("u"), |layer, node| part.layers[layer][node])
            .averaged_field(&name("gradient"), |cell, gradients| {
                space.nodal_gradients(&part.layers[layer(cell)], cell, gradients)
            })
            .cell_field(&name("epsilon"), |cell| take(epsilon(cell)));
        if let Some(control) = &part.control {
            grid = grid.point_field(&name("control"), |_, node| control[node]);
        }
        if let Some((exact, regions)) = &exact {
            let points = space.node_points();
            grid = grid.point_field(&name("error"), |layer, node| {
                let exact = exact[regions[node][layer] as usize].evaluate_complex(points[node]);
                part.layers[layer][node] - take(exact)
            });
        }
    }
    if problem.field.is_some() {
        let nodes = space.element().node_points();
        grid = grid.averaged_field("E_magnitude", |cell, strengths: &mut [f64]| {
            for (strength, &node) in strengths.iter_mut().zip(&nodes) {
                *strength = potential.field_strength(space, cell, node);
            }
        });
    }
    grid.cell_field("estimate", |cell| solved.indicators[cell])
        .write(file)
}

/// For each node and layer, a region of that layer that has the node.
fn node_regions(space: &Space, layer: impl Fn(usize) -> usize) -> Vec<[u32; 2]> {
    let mut regions = vec![[0; 2]; space.node_count()];
    for cell in 0..space.mesh().cell_count() {
        let (layer, region) = (layer(cell), space.mesh().region(cell) as u32);
        space
            .cell_nodes(cell)
            .iter()
            .for_each(|&node| regions[node as usize][layer] = region);
    }
    regions
}
