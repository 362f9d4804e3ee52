//! The edges that cells share, and the directions on which they agree.

use rayon::prelude::*;

use crate::Mesh;
use crate::topology::{edge_key, local_edges};

/// The order of a cell's vertices by their numbers in the mesh.
///
/// Two cells that both take their corners in this order see each shared edge and face alike.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Orientation {
    corners: [usize; 4],
    count: usize,
}

impl Orientation {
    /// The places of the vertices in their cell, from the lowest number to the highest.
    pub fn corners(&self) -> &[usize] {
        &self.corners[..self.count]
    }

    /// The cell's edges as pairs of places, each from its lower vertex to its higher. By the ranks of
    /// those they are 01, 02, 12, and then 03, 13, 23.
    pub fn edges(self) -> impl Iterator<Item = [usize; 2]> {
        (local_edges(self.count - 1).iter()).map(move |ranks| ranks.map(|rank| self.corners[rank]))
    }
}

/// A mesh's edges, numbered in the order of their vertices.
#[derive(Debug, Clone)]
pub struct Edges {
    ends: Vec<[u32; 2]>,
    of_cells: Vec<u32>,
    per_cell: usize,
}

impl Edges {
    /// Each edge's lower vertex and its higher.
    pub fn ends(&self) -> &[[u32; 2]] {
        &self.ends
    }

    /// A cell's edges, in the order of [`Orientation::edges`].
    pub fn of_cell(&self, cell: usize) -> &[u32] {
        &self.of_cells[cell * self.per_cell..][..self.per_cell]
    }
}

impl Mesh {
    /// How a cell's vertices are ordered.
    pub fn orientation(&self, cell: usize) -> Orientation {
        let (vertices, mut corners) = (self.cell(cell), [0, 1, 2, 3]);
        corners[..vertices.len()].sort_unstable_by_key(|&corner| vertices[corner]);
        Orientation {
            corners,
            count: vertices.len(),
        }
    }

    /// Each edge once, in ascending order.
    pub(crate) fn edges(&self) -> Vec<[u32; 2]> {
        let cells = self.cells.chunks_exact(self.dimension + 1);
        let mut edges: Vec<[u32; 2]> = cells
            .flat_map(|cell| {
                local_edges(self.dimension)
                    .iter()
                    .map(|&[i, j]| edge_key(cell[i], cell[j]))
            })
            .collect();
        edges.par_sort_unstable_by_key(|&[a, b]| u64::from(a) << 32 | u64::from(b));
        edges.dedup();
        edges
    }

    /// Numbers the edges. Those of a periodic mesh's opposite faces stay apart.
    pub fn numbered_edges(&self) -> Edges {
        let of_cell = |cell| {
            let vertices = self.cell(cell);
            (self.orientation(cell).edges()).map(move |[a, b]| edge_key(vertices[a], vertices[b]))
        };
        let ends = self.edges();
        let number = |key: [u32; 2]| ends.partition_point(|&other| other < key) as u32;
        Edges {
            of_cells: (0..self.cell_count())
                .flat_map(of_cell)
                .map(number)
                .collect(),
            per_cell: local_edges(self.dimension).len(),
            ends,
        }
    }
}
