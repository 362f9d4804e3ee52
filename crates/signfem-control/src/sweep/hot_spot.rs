//! The strongest field at each point of a sweep.

use ndarray::Array2;
use num_complex::Complex64;
use rayon::prelude::*;
use signfem_space::Scalar;

use super::family::Family;
use super::scaling::Scaling;
use crate::discrete::blocks::Block;
use crate::discrete::vertices_on;
use crate::outputs::Spot;
use crate::reduction::Affine;
use crate::solution::Probe;

/// The cells times the points that meet in one product.
const PAIRS: usize = 6400;

/// For each point, outside a substrate and the corner elements.
pub(super) fn hot_spots<T: Scalar>(
    affine: &Affine<'_, T>,
    family: &Family<T>,
    points: &[Scaling<T>],
) -> Vec<Spot> {
    let (problem, space, mesh) = (
        affine.discrete.problem,
        affine.discrete.problem.space,
        affine.discrete.problem.mesh(),
    );
    let (dimension, places) = (
        mesh.dimension() + space.azimuthal_order().min(1),
        space.element().node_points(),
    );
    let on_border = vertices_on(mesh, &affine.discrete.border);
    // The gradient of a harmonic function is largest on its region's border.
    let is_candidate = |cell: usize| {
        let region = mesh.region(cell);
        if affine.discrete.is_substrate(region) || !affine.discrete.is_ordinary(cell) {
            return false;
        }
        mesh.cell(cell)
            .iter()
            .any(|&vertex| on_border[vertex as usize])
            || !problem.coefficients[region].is_constant()
            || problem.has_source(region)
    };
    let none = || vec![Spot::default(); points.len()];
    let merge =
        |a: Vec<Spot>, b: Vec<Spot>| a.into_iter().zip(b).map(|(a, b)| a.larger(b)).collect();
    let of_part = |part: usize| {
        let mut weights = Block::zeros((family.width, points.len()));
        for (point, mut column) in weights.columns_mut().into_iter().enumerate() {
            let factor = points[point].factors[part];
            column.assign(
                &(ndarray::Array1::from(family.weights([point, 0], factor))
                    * Into::<Complex64>::into(factor.recip())),
            );
        }
        let cells: Vec<usize> = (0..mesh.cell_count())
            .filter(|&cell| affine.part_of_region[mesh.region(cell)] == part && is_candidate(cell))
            .collect();
        let of_cells = |cells: &[usize]| {
            let probes: Vec<Probe> = cells
                .iter()
                .flat_map(|&cell| {
                    places
                        .iter()
                        .map(move |&place| Probe::new(space, cell, place))
                })
                .collect();
            let mut gradients =
                Array2::<Complex64>::zeros((probes.len() * dimension, family.width));
            for (index, probe) in probes.iter().enumerate() {
                for column in 0..family.width {
                    let (_, gradient) =
                        probe.read(|node| family.values[node as usize * family.width + column]);
                    (0..dimension).for_each(|axis| {
                        gradients[[index * dimension + axis, column]] = gradient[axis].into()
                    });
                }
            }
            let (fields, mut best) = (gradients.dot(&weights), none());
            let fields = fields.as_standard_layout();
            let by_node = fields
                .as_slice()
                .expect("standard layout")
                .chunks(dimension * points.len());
            for (fields, &node) in
                by_node.zip(cells.iter().flat_map(|&cell| space.cell_nodes(cell)))
            {
                for (point, best) in best.iter_mut().enumerate() {
                    let square = |axis: usize| {
                        fields
                            .get(axis * points.len() + point)
                            .map_or(0.0, Complex64::norm_sqr)
                    };
                    *best = best.larger(Spot::new(space, [0, 1, 2].map(square), node));
                }
            }
            best
        };
        cells
            .par_chunks(PAIRS.div_ceil(points.len()))
            .map(of_cells)
            .reduce(none, merge)
    };
    (0..affine.phases.len()).map(of_part).fold(none(), merge)
}
