//! The curved edges that children inherit.

use crate::curves::{Arc, Bend};
use crate::topology::local_edges;
use crate::vector::add_scaled;
use crate::{Barycentric, Mesh};

/// The bend of a cell's edge from each corner to each other.
pub struct ParentBends {
    dimension: usize,
    bends: [[Option<Bend>; 4]; 4],
}

impl ParentBends {
    pub fn new(mesh: &Mesh, cell: usize) -> ParentBends {
        let (vertices, mut bends) = (mesh.cell(cell), [[None; 4]; 4]);
        for &[i, j] in local_edges(mesh.dimension) {
            bends[i][j] = mesh.curves.get(vertices[i], vertices[j]);
            bends[j][i] = bends[i][j].map(Bend::reversed);
        }
        ParentBends {
            dimension: mesh.dimension,
            bends,
        }
    }

    /// The bend of the edge between two points of the cell. It depends only on the smallest face
    /// of the cell that holds them, so neighbours agree.
    pub fn between(&self, [from, to]: [Barycentric; 2]) -> Option<Bend> {
        if self
            .bends
            .as_flattened()
            .iter()
            .any(|bend| matches!(bend, Some(Bend::Quadratic(_))))
        {
            // A quadratic map bends each segment into a parabola.
            let term = |sum, &[i, j]: &[usize; 2]| match self.bends[i][j] {
                Some(Bend::Quadratic(offset)) => {
                    add_scaled(sum, (to[i] - from[i]) * (from[j] - to[j]), offset)
                }
                _ => sum,
            };
            return Some(Bend::Quadratic(
                local_edges(self.dimension).iter().fold([0.0; 3], term),
            ));
        }
        let face: Vec<usize> = (0..4).filter(|&i| from[i] + to[i] > 0.0).collect();
        let (arc, angles) = self.cylinder(&face)?;
        let [start, end] =
            [from, to].map(|lambda| (0..4).map(|i| lambda[i] * angles[i]).sum::<f64>());
        Some(Bend::Arc(Arc {
            radii: arc.radii,
            middle: arc.middle + (start + end) / 2.0,
            half: (end - start) / 2.0,
        }))
    }

    fn arc(&self, from: usize, to: usize) -> Option<Arc> {
        if let Some(Bend::Arc(arc)) = self.bends[from][to] {
            Some(arc)
        } else {
            None
        }
    }

    /// If a face lies on one ellipse or its cylinder: an arc of it, and the angle of each of the
    /// face's corners from the middle of that arc.
    fn cylinder(&self, face: &[usize]) -> Option<(Arc, [f64; 4])> {
        let mut angles = [0.0; 4];
        match *face {
            [a, b] => {
                let arc = self.arc(a, b)?;
                (angles[a], angles[b]) = (-arc.half, arc.half);
                Some((arc, angles))
            }
            [a, b, c] if self.dimension == 3 => [[a, b, c], [b, c, a], [c, a, b]]
                .into_iter()
                .find_map(|[a, b, c]| {
                    let (first, second) = (self.arc(a, b)?, self.arc(a, c)?);
                    // The third edge closes the triangle; it is straight if it is vertical.
                    let third = self.arc(b, c).map_or(0.0, |arc| arc.half);
                    let slack = 1e-6 * (first.half.abs() + second.half.abs());
                    let same_start = (first.middle - first.half - second.middle + second.half)
                        .abs()
                        < slack + 1e-14;
                    (angles[a], angles[b], angles[c]) =
                        (-first.half, first.half, 2.0 * second.half - first.half);
                    (first.radii == second.radii
                        && same_start
                        && (first.half + third - second.half).abs() < slack)
                        .then_some((first, angles))
                }),
            _ => None,
        }
    }
}
