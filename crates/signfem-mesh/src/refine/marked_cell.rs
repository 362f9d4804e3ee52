//! The rule that says which edge of a cell is bisected next.
//!
//! Triangles follow newest-vertex bisection, and tetrahedra the marked tetrahedra of Arnold,
//! Mukherjee and Pouly. Both start from any conforming mesh, and give finitely many shapes.

use crate::Mesh;
use crate::topology::{edge_key, local_edges};
use crate::vector::distance;

/// A cell whose first two vertices span the edge to be bisected.
///
/// Each face of a tetrahedron has a marked edge, and its peak is its third vertex. The two faces
/// on the first edge have that edge marked.
#[derive(Debug, Clone, Copy)]
pub struct MarkedCell {
    /// A triangle repeats its last.
    pub vertices: [u32; 4],
    /// The peak of the face that has the first vertex but not the second, and the reverse.
    peaks: [u32; 2],
    flagged: bool,
}

impl MarkedCell {
    /// A cell as the last bisection left it, or else with its longest edges marked.
    pub fn of(mesh: &Mesh, cell: usize) -> MarkedCell {
        let vertices = mesh.cell(cell);
        if let Some(&marks) = mesh.bisection_marks.get(cell) {
            let [a, b, p, q] = [0, 2, 4, 6].map(|shift| vertices[usize::from(marks >> shift & 3)]);
            return MarkedCell {
                vertices: starting_with([a, b], vertices),
                peaks: [p, q],
                flagged: marks >> 8 == 1,
            };
        }
        // Ties are broken by name, so that the two cells of a face mark the same edge, across
        // a periodic cell too.
        let rank = |a: u32, b: u32| {
            (
                distance(mesh.vertices[a as usize], mesh.vertices[b as usize]).to_bits(),
                mesh.images.edge_name([a, b]),
                edge_key(a, b),
            )
        };
        let ranks = local_edges(mesh.dimension)
            .iter()
            .map(|&[i, j]| rank(vertices[i], vertices[j]));
        let [a, b, c, d] = starting_with(ranks.max().unwrap_or_default().2, vertices);
        let peak = |end| {
            (rank(c, d), end)
                .max((rank(end, c), d))
                .max((rank(end, d), c))
                .1
        };
        MarkedCell {
            vertices: [a, b, c, d],
            peaks: [peak(a), peak(b)],
            flagged: false,
        }
    }

    /// The marks as positions among the same vertices in another order.
    pub fn pack(&self, order: &[u32]) -> u16 {
        let marked = [
            self.vertices[0],
            self.vertices[1],
            self.peaks[0],
            self.peaks[1],
        ];
        let position =
            |vertex: &u32| order.iter().position(|other| other == vertex).unwrap_or(0) as u16;
        marked
            .iter()
            .rev()
            .fold(u16::from(self.flagged), |marks, vertex| {
                marks << 2 | position(vertex)
            })
    }

    /// The two halves that meet at `middle`, the midpoint of the first edge.
    pub fn halves(&self, middle: u32) -> [MarkedCell; 2] {
        let [_, _, c, d] = self.vertices;
        let is_planar = self.peaks[0] == self.peaks[1];
        [0, 1].map(|side| {
            let (end, peak) = (self.vertices[side], self.peaks[side]);
            if c == d {
                return MarkedCell {
                    vertices: [end, c, middle, middle],
                    peaks: [middle; 2],
                    flagged: false,
                };
            }
            // The face that is inherited whole gives the next edge to be bisected.
            let [from, to] = if peak == end {
                [c, d]
            } else {
                [end, if peak == c { d } else { c }]
            };
            let peak_without = |vertex| {
                if vertex == end && is_planar && self.flagged {
                    peak
                } else {
                    middle
                }
            };
            MarkedCell {
                vertices: [from, to, peak, middle],
                peaks: [peak_without(to), peak_without(from)],
                flagged: is_planar && !self.flagged,
            }
        })
    }
}

fn starting_with([a, b]: [u32; 2], vertices: &[u32]) -> [u32; 4] {
    let mut others = vertices
        .iter()
        .copied()
        .filter(|&vertex| vertex != a && vertex != b);
    let c = others.next().unwrap_or(b);
    [a, b, c, others.next().unwrap_or(c)]
}
