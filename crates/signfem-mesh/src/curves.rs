//! Curved edges.

use std::collections::HashSet;

use rayon::prelude::*;

use crate::topology::{edge_key, local_edges};
use crate::vector::{add_scaled, difference, distance, midpoint, norm, scaled};
use crate::{Mesh, MeshError, Point};

/// How an edge leaves its chord: by (1 − s²) ψ(s), where s runs from −1 to 1 along it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Bend {
    /// A parabola: ψ is the constant offset of the midpoint.
    Quadratic(Point),
    /// An exact arc of an ellipse; in 3D, a helix on the cylinder above it.
    Arc(Arc),
}

/// The arc (r₀ cos θ, r₁ sin θ), θ = `middle` + s · `half`, up to a translation.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Arc {
    pub radii: [f64; 2],
    pub middle: f64,
    pub half: f64,
}

impl Bend {
    /// The same curve from its other end.
    pub fn reversed(self) -> Bend {
        match self {
            Bend::Quadratic(_) => self,
            Bend::Arc(arc) => Bend::Arc(Arc {
                half: -arc.half,
                ..arc
            }),
        }
    }

    /// ψ as a polynomial, ready to be evaluated many times.
    pub fn profile(self) -> Profile {
        let mut terms = [0.0; 2 * Profile::ORDER];
        match self {
            Bend::Quadratic(offset) => {
                terms[0] = 1.0;
                Profile {
                    even: offset,
                    odd: [0.0; 3],
                    terms,
                    pairs: 1,
                }
            }
            Bend::Arc(Arc {
                radii,
                middle,
                half,
            }) => {
                // (cos hs − cos h) / (1 − s²) and (sin hs − s sin h) / (1 − s²) have as the
                // coefficient of sⁿ the tail of the series of −cos h or −sin h from hⁿ⁺² on.
                let (mut term, mut pairs) = (half * half / 2.0, 0);
                while pairs < Profile::ORDER && term.abs() > 1e-17 * half * half {
                    let power = (2 * pairs + 2) as f64;
                    terms[2 * pairs] = term;
                    terms[2 * pairs + 1] = term * half / (power + 1.0);
                    term *= -half * half / ((power + 1.0) * (power + 2.0));
                    pairs += 1;
                }
                for n in (2..2 * pairs).rev() {
                    terms[n - 2] += terms[n];
                }
                let (sin, cos) = middle.sin_cos();
                let even = [radii[0] * cos, radii[1] * sin, 0.0];
                Profile {
                    even,
                    odd: [-radii[0] * sin, radii[1] * cos, 0.0],
                    terms,
                    pairs,
                }
            }
        }
    }

    /// From the middle of the chord to the middle of the curve.
    pub fn offset(self) -> Point {
        self.profile().evaluate(0.0).0
    }
}

/// ψ(s) = `even` Σ c₂ₖ s²ᵏ + `odd` Σ c₂ₖ₊₁ s²ᵏ⁺¹, which has no cancellation on short arcs.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Profile {
    even: Point,
    odd: Point,
    terms: [f64; 2 * Profile::ORDER],
    pairs: usize,
}

impl Profile {
    /// Enough for full precision on a quarter of an ellipse.
    const ORDER: usize = 8;

    /// ψ(s) and ψ′(s).
    pub fn evaluate(&self, s: f64) -> (Point, Point) {
        let square = s * s;
        let (mut even, mut odd, mut even_slope, mut odd_slope) = (0.0, 0.0, 0.0, 0.0);
        for pair in self.terms[..2 * self.pairs].chunks_exact(2).rev() {
            even_slope = even_slope * square + even;
            odd_slope = odd_slope * square + odd;
            even = even * square + pair[0];
            odd = odd * square + pair[1];
        }
        let combine = |even, odd| add_scaled(scaled(even, self.even), odd, self.odd);
        (
            combine(even, s * odd),
            combine(2.0 * s * even_slope, odd + 2.0 * square * odd_slope),
        )
    }
}

/// A mesh's curved edges.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Curves {
    /// Sorted, each from its lower vertex to its higher.
    pub edges: Vec<([u32; 2], Bend)>,
    /// Whether each cell has one; empty when there are none.
    cells: Vec<bool>,
}

impl Curves {
    /// The bend of the edge from `a` to `b`.
    pub fn get(&self, a: u32, b: u32) -> Option<Bend> {
        let index = self
            .edges
            .binary_search_by_key(&edge_key(a, b), |edge| edge.0)
            .ok()?;
        let bend = self.edges[index].1;
        Some(if a < b { bend } else { bend.reversed() })
    }
}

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
