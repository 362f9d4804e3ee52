//! The strongest field around a solid in an oblique field, where two harmonics add.

use crate::setup::harmonic::Harmonic;
use signfem_mesh::vector::dot;
use signfem_mesh::{Facet, Point};
use signfem_space::{Scalar, Space};
use std::f64::consts::SQRT_2;

pub(crate) struct HotSpot<'a> {
    spaces: &'a [Space<'a>; 2],
    /// Those with a vertex between two regions, where the gradient of a harmonic function is largest.
    cells: Vec<usize>,
    /// `|E₀|²`.
    strength: f64,
}

impl<'a> HotSpot<'a> {
    /// `None` for one harmonic, whose solve has its own. The regions `below` a substrate's surface are left out.
    pub(crate) fn new(
        harmonics: &[Harmonic],
        spaces: &'a [Space<'a>],
        below: &[usize],
    ) -> Option<Self> {
        let (spaces, mesh): (&[Space; 2], _) = (spaces.try_into().ok()?, spaces[0].mesh());
        let region = |facet: Facet| mesh.region(facet.cell as usize);
        let mut is_between = vec![false; mesh.vertex_count()];
        (0..mesh.cell_count())
            .flat_map(|cell| mesh.cell_facets(cell))
            .filter(|&facet| {
                mesh.neighbour(facet)
                    .is_none_or(|other| region(other) != region(facet))
                    && !mesh.is_on_axis(facet)
            })
            .flat_map(|facet| mesh.facet_vertices(facet))
            .for_each(|vertex| is_between[vertex as usize] = true);
        let is_candidate = |&cell: &usize| {
            !below.contains(&mesh.region(cell))
                && mesh
                    .cell(cell)
                    .iter()
                    .any(|&vertex| is_between[vertex as usize])
        };
        Some(Self {
            spaces,
            cells: (0..mesh.cell_count()).filter(is_candidate).collect(),
            strength: harmonics
                .iter()
                .map(|harmonic| dot(harmonic.drive, harmonic.drive))
                .sum(),
        })
    }

    /// The largest `|E|/|E₀|` and its place, where `values(order, cell)` are the nodes' values.
    pub(crate) fn find<'v, T: Scalar>(
        &self,
        values: impl Fn(usize, usize) -> &'v [T],
    ) -> (f64, Point) {
        let mut gradients =
            [(); 2].map(|()| vec![[T::zero(); 3]; self.spaces[0].element().nodes().len()]);
        let mut best = (0.0, 0, 1.0);
        for &cell in &self.cells {
            (0..2).for_each(|order| {
                self.spaces[order].nodal_gradients(values(order, cell), cell, &mut gradients[order])
            });
            for ((a, b), &node) in gradients[0]
                .iter()
                .zip(&gradients[1])
                .zip(self.spaces[0].cell_nodes(cell))
            {
                // |E|² is a parabola in c = cos φ.
                let constant = a[0].square() + a[1].square() + 2.0 * b[2].square();
                let slope = 2.0 * SQRT_2 * (a[0] * b[0].conj() + a[1] * b[1].conj()).re();
                let curvature = 2.0 * (b[0].square() + b[1].square() - b[2].square());
                let c = if curvature < 0.0 {
                    (-0.5 * slope / curvature).clamp(-1.0, 1.0)
                } else {
                    slope.signum()
                };
                let square = constant + c * (slope + c * curvature);
                if square > best.0 {
                    best = (square, node, c);
                }
            }
        }
        let (square, node, c) = best;
        let [radius, height, _] = self.spaces[0].node_points()[node as usize];
        (
            (square / self.strength).sqrt(),
            [radius * c, height, radius * (1.0 - c * c).sqrt()],
        )
    }
}
