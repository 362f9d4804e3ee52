//! The loads of a lattice in an [`Affine`] system: a mean field along each axis.

use std::f64::consts::TAU;

use ndarray::Array2;
use rayon::prelude::*;
use signfem_assembly::add_lifting;
use signfem_space::{Numbering, Scalar};

use super::affine::Affine;
use super::weight::Weight;
use crate::discrete::blocks::{complex, scatter_rows, unknown_rows};

impl<T: Scalar> Affine<'_, T> {
    /// A lifting is `−x` less a smooth periodic function, which the basis starts with. Without that one, a cell
    /// that leaves the field uniform would have only rounding to solve for.
    pub(super) fn add_mean_fields(&mut self) {
        let (space, mesh) = (self.numbering.space(), self.discrete.problem.mesh());
        let (points, [low, high]) = (space.node_points(), mesh.bounding_box());
        let pin = self
            .discrete
            .floating
            .first()
            .map_or(0, |piece| piece.pin());
        let (nodes, axes) = (self.numbering.nodes(), mesh.dimension());
        self.start = Array2::from_shape_fn((nodes.len(), axes), |(row, axis)| {
            let wavenumber = TAU / (high[axis] - low[axis]);
            (wavenumber * (points[nodes[row] as usize][axis] - points[pin][axis])).sin()
                / wavenumber
        });
        let mut periodic = Array2::zeros((points.len(), axes));
        scatter_rows(&self.numbering, &self.start, &mut periodic);
        let liftings = Array2::from_shape_fn((axes, points.len()), |(axis, node)| {
            T::real(points[pin][axis] - points[node][axis] - periodic[[node, axis]])
        });
        self.liftings = liftings.outer_iter().map(|row| row.to_vec()).collect();

        // Each part's −A·lifting, on all nodes.
        let images = |part: usize| {
            let cells = Numbering::all(space).on_cells(|cell| {
                self.discrete.is_ordinary(cell) && self.part_of_region[mesh.region(cell)] == part
            });
            let mut images = Array2::zeros((points.len(), axes));
            for (lifting, mut column) in self.liftings.iter().zip(images.columns_mut()) {
                let mut image = vec![T::zero(); points.len()];
                add_lifting(
                    &mut image,
                    &cells,
                    &self.discrete.problem.coefficients,
                    lifting,
                );
                column.assign(&ndarray::aview1(&image));
            }
            complex(&images)
        };
        let images = Vec::from_par_iter((0..self.phases.len()).into_par_iter().map(images));
        let (all, liftings) = (
            Vec::from_iter(0..self.numbering.count()),
            complex(&liftings),
        );
        for (part, images) in images.iter().enumerate() {
            self.add_load(
                &all,
                unknown_rows(&self.numbering, images),
                Weight::of([part]),
            );
            let form = liftings.dot(images) * -self.turn(&[part]);
            self.constants.push((Weight::of([part]), form));
        }
    }
}
