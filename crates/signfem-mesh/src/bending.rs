//! Bending a mesh's edges, and straightening those that turn a cell inside out.

use std::collections::HashSet;

use rayon::prelude::*;

use crate::curves::{Bend, Curves};
use crate::topology::local_edges;
use crate::vector::{add_scaled, difference, distance, midpoint, norm};
use crate::{Mesh, MeshError, Point};

impl Mesh {
    /// Bends each listed edge into the parabola through the given midpoint, in place of any
    /// earlier curves. Edges that are straight to rounding stay straight.
    ///
    /// # Errors
    /// If a cell is turned inside out, or one of its midpoints is not finite.
    pub fn with_edge_midpoints(
        mut self,
        midpoints: impl IntoIterator<Item = ([u32; 2], Point)>,
    ) -> Result<Mesh, MeshError> {
        self.set_midpoints(midpoints);
        self.check_curves()
    }

    /// Like [`with_edge_midpoints`](Self::with_edge_midpoints), but a cell that would be turned inside
    /// out keeps straight edges. Also returns those cells, in ascending order.
    ///
    /// # Errors
    /// If each straightened cell inverts another, through more than 32 layers of them.
    pub fn with_untangled_midpoints(
        mut self,
        midpoints: impl IntoIterator<Item = ([u32; 2], Point)>,
    ) -> Result<(Mesh, Vec<usize>), MeshError> {
        self.set_midpoints(midpoints);
        let mut straightened = Vec::new();
        // Each layer costs a pass over the mesh, so their number is bounded.
        for _ in 0..32 {
            let cells = self.straighten_layer();
            if cells.is_empty() {
                straightened.sort_unstable();
                return Ok((self, straightened));
            }
            straightened.extend(cells);
        }
        straightened.sort_unstable();
        Ok((self.check_curves()?, straightened))
    }

    fn set_midpoints(&mut self, midpoints: impl IntoIterator<Item = ([u32; 2], Point)>) {
        let bend = |([a, b], point): ([u32; 2], Point)| {
            let (from, to) = (
                *self.vertices.get(a as usize)?,
                *self.vertices.get(b as usize)?,
            );
            let mut offset = difference(point, midpoint(from, to));
            offset[self.dimension..].fill(0.0);
            let straight =
                norm(offset) <= 1e-9 * distance(from, to) + 4.0 * f64::EPSILON * norm(from);
            (!straight).then_some(([a, b], Bend::Quadratic(offset)))
        };
        let edges = midpoints.into_iter().filter_map(bend).collect();
        self.set_curves(edges);
    }

    /// Whether a cell has a curved edge.
    #[inline]
    pub fn is_curved(&self, cell: usize) -> bool {
        self.curves.cells.get(cell).is_some_and(|&curved| curved)
    }

    /// The middle of the curved edge between two vertices; `None` if it is straight.
    pub fn edge_midpoint(&self, a: u32, b: u32) -> Option<Point> {
        let offset = self.curves.get(a, b)?.offset();
        let middle = midpoint(self.vertices[a as usize], self.vertices[b as usize]);
        Some(add_scaled(middle, 1.0, offset))
    }

    /// The tangent at `a` of the edge from `a` to `b`, about as long as the edge.
    pub fn edge_tangent(&self, a: u32, b: u32) -> Point {
        let chord = difference(self.vertices[b as usize], self.vertices[a as usize]);
        match self.curves.get(a, b) {
            Some(bend) => add_scaled(chord, 4.0, bend.profile().evaluate(-1.0).0),
            None => chord,
        }
    }

    /// Replaces the curves. Each edge may be given from either end, and more than once.
    pub(crate) fn set_curves(&mut self, mut edges: Vec<([u32; 2], Bend)>) {
        let mut is_end = vec![false; self.vertex_count()];
        for ([a, b], bend) in &mut edges {
            if a > b {
                std::mem::swap(a, b);
                *bend = bend.reversed();
            }
            is_end[*a as usize] = true;
            is_end[*b as usize] = true;
        }
        edges.par_sort_by_key(|edge| edge.0);
        edges.dedup_by_key(|edge| edge.0);
        let mut curves = Curves {
            edges,
            cells: Vec::new(),
        };
        if !curves.edges.is_empty() {
            let is_bent = |a: u32, b: u32| {
                is_end[a as usize] && is_end[b as usize] && curves.get(a, b).is_some()
            };
            let cells = self
                .cells
                .par_chunks_exact(self.dimension + 1)
                .with_min_len(4096);
            let local_edges = local_edges(self.dimension);
            curves.cells = cells
                .map(|cell| local_edges.iter().any(|&[i, j]| is_bent(cell[i], cell[j])))
                .collect();
        }
        self.curves = curves;
    }

    pub(crate) fn is_inverted(&self, cell: usize) -> bool {
        self.is_curved(cell) && !self.cell_map(cell).keeps_orientation()
    }

    /// Straightens the edges of inverted cells, which arise in the tip of a cusp.
    pub(crate) fn straighten_inverted(&mut self) {
        while !self.straighten_layer().is_empty() {}
    }

    /// Straightens the cells that are inverted now, and returns them. That may invert their neighbours.
    fn straighten_layer(&mut self) -> Vec<usize> {
        let cells = (0..self.curves.cells.len())
            .into_par_iter()
            .with_min_len(1024);
        let inverted: Vec<usize> = cells.filter(|&cell| self.is_inverted(cell)).collect();
        let edges = local_edges(self.dimension);
        // An edge's periodic images go with it.
        let doomed: HashSet<_> = inverted
            .iter()
            .map(|&cell| self.cell(cell))
            .flat_map(|cell| {
                edges
                    .iter()
                    .map(|&[i, j]| self.images.edge_name([cell[i], cell[j]]))
            })
            .collect();
        if !doomed.is_empty() {
            let mut kept = std::mem::take(&mut self.curves.edges);
            kept.retain(|edge| !doomed.contains(&self.images.edge_name(edge.0)));
            self.set_curves(kept);
        }
        inverted
    }

    pub(crate) fn check_curves(self) -> Result<Mesh, MeshError> {
        let cells = (0..self.curves.cells.len())
            .into_par_iter()
            .with_min_len(1024);
        match cells.find_first(|&cell| self.is_inverted(cell)) {
            Some(cell) => Err(MeshError::InvertedCell { cell }),
            None => Ok(self),
        }
    }
}
