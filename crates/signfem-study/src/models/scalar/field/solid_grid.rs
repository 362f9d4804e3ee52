//! The VTK file of solids of revolution: the field in space.

use super::potential::{Potentials, strength};
use crate::models::Reading;
use rayon::prelude::*;
use signfem_space::{Complex64, Space};
use signfem_vtk::RevolvedGrid;
use std::io::{self, Write};

/// So many points keep a file to some tens of megabytes.
const POINTS: usize = 200_000;

pub(crate) fn revolved_grid<'a>(space: &'a Space<'a>) -> RevolvedGrid<'a> {
    RevolvedGrid::new(space, 4 * (POINTS / (4 * space.node_count())).clamp(3, 10))
}

pub(super) fn write(
    field: &Potentials,
    indicators: &[f64],
    file: &mut dyn Write,
) -> io::Result<()> {
    let (problem, space, mesh) = (&field.problem, &field.spaces()[0], field.mesh());
    let (mut grid, places) = (revolved_grid(space), space.element().node_points());
    let readings: Vec<Vec<Reading>> = (grid.homes().into_par_iter())
        .map(|(cell, node)| field.read(cell, places[node]).collect())
        .collect();
    let read = |point: usize, direction| field.sum(readings[point].iter().copied(), direction);
    let epsilons: Vec<Complex64> = (problem.regions.iter())
        .map(|region| region.epsilon.mean().evaluate_complex([0.0; 3]))
        .collect();
    for &(suffix, take) in field.parts() {
        grid = grid
            .point_field(&format!("u{suffix}"), |point, direction| {
                take(read(point, direction).0)
            })
            .point_field(&format!("gradient{suffix}"), |point, direction| {
                read(point, direction).1.map(take)
            })
            .cell_field(&format!("epsilon{suffix}"), |cell| {
                take(epsilons[mesh.region(cell)])
            });
    }
    grid.point_field("E_magnitude", |point, direction| {
        strength(read(point, direction))
    })
    .cell_field("estimate", |cell| indicators[cell])
    .write(file)
}
