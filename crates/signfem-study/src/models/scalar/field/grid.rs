//! The VTK file of a solution on triangles or tetrahedra.

use super::potential::{Potentials, strength};
use crate::models::Reading;
use signfem_space::Space;
use signfem_vtk::Grid;
use std::io::{self, Write};

/// It has |E| if it `has_strength`.
pub(super) fn write(
    field: &Potentials,
    indicators: &[f64],
    has_strength: bool,
    file: &mut dyn Write,
) -> io::Result<()> {
    let (problem, space, mesh, potential) = (
        &field.problem,
        &field.spaces()[0],
        field.mesh(),
        &field.orders[0],
    );
    let layer = |cell| potential.layer(mesh, cell);
    let exact: Option<Vec<_>> = problem
        .regions
        .iter()
        .map(|region| region.exact.as_ref())
        .collect();
    let has_background = problem.emitter.is_some() || problem.substrate.is_some();
    let regions = if has_background || exact.is_some() {
        node_regions(space, layer)
    } else {
        Vec::new()
    };
    let known = |region: usize, node: usize| -> Reading {
        potential.background.at(region, space.node_points()[node])
    };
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

    let (mut grid, places) = (Grid::layered(space, layer), space.element().node_points());
    for (part, &(suffix, take)) in potential.parts.iter().zip(field.parts()) {
        let name = |stem: &str| format!("{stem}{suffix}");
        let value = |layer: usize, node: usize| {
            part.layers[layer][node]
                + regions
                    .get(node)
                    .map_or(0.0, |regions| take(known(regions[layer] as usize, node).0))
        };
        grid = grid
            .point_field(&name("u"), value)
            .averaged_field(&name("gradient"), |cell, gradients| {
                space.nodal_gradients(&part.layers[layer(cell)], cell, gradients);
                for (gradient, &place) in gradients.iter_mut().zip(&places) {
                    let Some((_, inside)) = potential.corners.at(mesh, cell, place) else {
                        break;
                    };
                    *gradient = inside.map(take);
                }
                for (gradient, &node) in gradients
                    .iter_mut()
                    .zip(space.cell_nodes(cell))
                    .filter(|_| has_background)
                {
                    (gradient
                        .iter_mut()
                        .zip(known(mesh.region(cell), node as usize).1))
                    .for_each(|(sum, slope)| *sum += take(slope));
                }
            })
            .cell_field(&name("epsilon"), |cell| take(epsilon(cell)));
        if let Some(control) = &part.control {
            grid = grid.point_field(&name("control"), |_, node| control[node]);
        }
        if let Some(exact) = &exact {
            let points = space.node_points();
            grid = grid.point_field(&name("error"), |layer, node| {
                let exact = exact[regions[node][layer] as usize].evaluate_complex(points[node]);
                value(layer, node) - take(exact)
            });
        }
    }
    if has_strength {
        grid = grid.averaged_field("E_magnitude", |cell, strengths: &mut [f64]| {
            for (target, &node) in strengths.iter_mut().zip(&places) {
                *target = field.read(cell, node).map(strength).sum();
            }
        });
    }
    grid.cell_field("estimate", |cell| indicators[cell])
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
