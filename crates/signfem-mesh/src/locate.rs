//! Finding the cell that holds a point.

use rayon::prelude::*;

use crate::vector::{add_scaled, bounding_box, determinant, difference, distance, norm};
use crate::{Barycentric, CellMap, Mesh, Point};

/// How far outside a cell, in barycentric coordinates, a point still counts as on its boundary.
const TOLERANCE: f64 = 1e-7;

impl Mesh {
    /// The cell that holds a point, and where in it; `None` outside the mesh.
    ///
    /// Points on the boundary are found in spite of rounding. The third coordinate is ignored in
    /// 2D. Each call looks at every cell.
    pub fn locate(&self, mut point: Point) -> Option<(usize, Barycentric)> {
        point[self.dimension..].fill(0.0);
        if !point.iter().all(|x| x.is_finite()) {
            return None;
        }
        let depth = |lambda: &Barycentric| {
            lambda[..=self.dimension]
                .iter()
                .copied()
                .fold(1.0, f64::min)
        };
        (0..self.cell_count())
            .into_par_iter()
            .with_min_len(16384)
            .filter(|&cell| self.is_near(cell, point))
            .filter_map(|cell| Some((cell, self.cell_map(cell).preimage(point)?)))
            .filter(|(_, lambda)| depth(lambda) >= -TOLERANCE)
            .max_by(|a, b| depth(&a.1).total_cmp(&depth(&b.1)).then(b.0.cmp(&a.0)))
    }

    fn is_near(&self, cell: usize, point: Point) -> bool {
        let [low, high] = bounding_box(self.cell(cell).iter().map(|&v| self.vertices[v as usize]));
        let margin = distance(low, high) * if self.is_curved(cell) { 0.5 } else { TOLERANCE };
        (0..3).all(|i| low[i] - margin <= point[i] && point[i] <= high[i] + margin)
    }
}

impl CellMap {
    /// Solves x(λ) = `point` by Newton's method, from the middle of the cell.
    fn preimage(&self, point: Point) -> Option<Barycentric> {
        let chords = self.chords();
        let target = difference(point, self.corners[0]);
        let barycentric = |xi: Point| [1.0 - xi[0] - xi[1] - xi[2], xi[0], xi[1], xi[2]];
        if self.is_affine() {
            return Some(barycentric(solve(chords, target)));
        }
        let mut xi = [0.3, 0.3, 0.0];
        for _ in 0..30 {
            let lambda = barycentric(xi);
            let image = (0..3).fold(self.displacement(lambda), |sum, j| {
                add_scaled(sum, xi[j], chords[j])
            });
            let step = solve(self.tangents(lambda), difference(target, image));
            xi = add_scaled(xi, (0.5 / norm(step)).min(1.0), step);
            if norm(step) < 1e-10 {
                return Some(barycentric(xi));
            }
        }
        None
    }
}

/// Cramer's rule.
fn solve([a, b, c]: [Point; 3], right: Point) -> Point {
    let volume = determinant([a, b, c]);
    [[right, b, c], [a, right, c], [a, b, right]].map(|columns| determinant(columns) / volume)
}
