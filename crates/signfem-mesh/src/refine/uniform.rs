//! Halving every edge.

use rayon::prelude::*;

use super::Subdivision;
use crate::topology::edge_key;
use crate::vector::{distance, midpoint};
use crate::{MAX_CELLS, Mesh, MeshError};

impl Mesh {
    /// Halves every edge, which makes four triangles of one, or eight tetrahedra.
    ///
    /// Regions, facet groups and curves are kept, and so are the old vertices' numbers.
    ///
    /// # Errors
    /// If there would be more than [`MAX_CELLS`] cells, or cells too small for their coordinates.
    pub fn refine(&self) -> Result<Mesh, MeshError> {
        let count = self.cell_count() << self.dimension;
        if count > MAX_CELLS {
            return Err(MeshError::TooManyCells { cells: count });
        }
        let edges = self.edges();
        let mut starts = vec![0; self.vertex_count()];
        edges
            .iter()
            .enumerate()
            .rev()
            .for_each(|(index, edge)| starts[edge[0] as usize] = index);
        let middle = |a: u32, b: u32| {
            let key = edge_key(a, b);
            let start = starts[key[0] as usize];
            (self.vertex_count()
                + start
                + edges[start..]
                    .iter()
                    .take_while(|&&edge| edge != key)
                    .count()) as u32
        };
        let width = self.dimension + 1;
        let mut cells = vec![0; count * width];
        cells
            .par_chunks_exact_mut(width << self.dimension)
            .enumerate()
            .with_min_len(1024)
            .for_each(|(parent, children)| {
                let cell = self.cell(parent);
                // First the children at the corners, then those in the middle.
                let (corners, inner) = children.split_at_mut(width * width);
                for (slot, vertex) in corners.iter_mut().enumerate() {
                    let (corner, other) = (cell[slot / width], cell[slot % width]);
                    *vertex = if corner == other {
                        corner
                    } else {
                        middle(corner, other)
                    };
                }
                match *cell {
                    [a, b, c, d] => {
                        let [a, b, c, d] = self.with_shortest_diagonal([a, b, c, d]);
                        let ring = [middle(a, c), middle(c, b), middle(b, d), middle(d, a)];
                        let around = [0, 1, 2, 3]
                            .map(|i| [middle(a, b), middle(c, d), ring[i], ring[(i + 1) % 4]]);
                        inner.copy_from_slice(around.as_flattened());
                    }
                    _ => inner
                        .copy_from_slice(&[0, 1, 2].map(|i| middle(cell[i], cell[(i + 1) % 3]))),
                }
            });
        let first_children = (0..=self.cell_count() as u32)
            .map(|parent| parent << self.dimension)
            .collect();
        let mut images = self.images.clone();
        edges.iter().for_each(|&ends| images.divide(ends));
        Subdivision {
            coarse: self,
            midpoints: edges,
            images,
            cells,
            first_children,
        }
        .finish()
    }

    /// Orders a tetrahedron so that its first and last edges have the closest midpoints. Cutting
    /// between these keeps the shapes from getting worse with each refinement.
    fn with_shortest_diagonal(&self, [a, b, c, d]: [u32; 4]) -> [u32; 4] {
        let diagonal = |order: [u32; 4]| {
            let [a, b, c, d] = order.map(|vertex| self.vertices[vertex as usize]);
            distance(midpoint(a, b), midpoint(c, d))
        };
        let shorter = |best, order| {
            if diagonal(order) < diagonal(best) {
                order
            } else {
                best
            }
        };
        [[a, c, b, d], [a, d, b, c]]
            .into_iter()
            .fold([a, b, c, d], shorter)
    }
}
