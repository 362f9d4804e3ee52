//! Splitting a quadrilateral into two triangles.

use signfem_mesh::Point;
use signfem_mesh::vector::{add_scaled, cross, difference, dot, midpoint, norm, scaled};

/// The corner, 0 or 1, where the diagonal that splits a quadrilateral starts: the only one inside it,
/// or else the shorter. The choice does not depend on the corner that the file starts with.
pub(crate) fn diagonal_start(corners: [Point; 4]) -> usize {
    let rank = |first: usize| {
        let [a, b, c, d] = [0, 1, 2, 3].map(|step| corners[(first + step) % 4]);
        let diagonal = difference(c, a);
        let [left, right] = [b, d].map(|corner| cross(diagonal, difference(corner, a)));
        let areas = [norm(left), norm(right)];
        let sliver = areas[0].min(areas[1]) < 1e-3 * (areas[0] + areas[1]);
        let unusable = sliver || dot(left, right) >= 0.0;
        (unusable, dot(diagonal, diagonal), if a < c { a } else { c })
    };
    usize::from(rank(1) < rank(0))
}

/// The start and the middle of the diagonal of a second-order quadrilateral. `middles[i]` is on the side
/// that leaves corner `i`.
///
/// That is the diagonal of [`diagonal_start`], bent as the sides are, unless it crosses a side. In a thin
/// cell it often does; the diagonal and its bend are then sought among all that invert neither half.
pub(crate) fn curved_diagonal(corners: [Point; 4], middles: [Point; 4]) -> (usize, Point) {
    let bulges = [0, 1, 2, 3].map(|side| {
        difference(
            middles[side],
            midpoint(corners[side], corners[(side + 1) % 4]),
        )
    });
    let chord_middle = |first: usize| midpoint(corners[first], corners[first + 2]);
    let first = diagonal_start(corners);
    // The serendipity map moves the centre by half the sum of the four sides' bulges.
    let sum = bulges
        .iter()
        .fold([0.0; 3], |sum, &bulge| add_scaled(sum, 1.0, bulge));
    let mut chosen = (first, scaled(0.5, sum));
    if Split::new(corners, bulges, first).quality(chosen.1) <= 1e-9 {
        let mut best = 0.0;
        for first in [first, 1 - first] {
            let split = Split::new(corners, bulges, first);
            let Some(bulge) = split.safest_bulge() else {
                continue;
            };
            let quality = split.quality(bulge);
            if quality > best {
                (best, chosen) = (quality, (first, bulge));
            }
        }
    }
    (chosen.0, add_scaled(chord_middle(chosen.0), 1.0, chosen.1))
}

/// The two triangles on either side of one diagonal.
struct Split {
    /// The diagonal, and a vector as long across it.
    axes: [Point; 2],
    /// Whether the straight triangles lie on opposite sides of it.
    is_inside: bool,
    /// At each point where a mesh checks its cells, the Jacobian's determinant over the straight
    /// triangle's. It is affine in the diagonal's bulge: here are its value without one, and its gradient.
    determinants: Vec<(f64, Point)>,
}

impl Split {
    fn new(corners: [Point; 4], bulges: [Point; 4], first: usize) -> Self {
        const STEPS: u8 = 6;
        let [a, b, c, d] = [0, 1, 2, 3].map(|step| corners[(first + step) % 4]);
        let [ab, bc, cd, da] = [0, 1, 2, 3].map(|step| bulges[(first + step) % 4]);
        let diagonal = difference(c, a);
        let normals = [b, d].map(|apex| cross(diagonal, difference(apex, a)));
        let mut determinants = Vec::with_capacity(56);
        // Each half is a + s (c − a) + t (apex − a), plus 4 λ λ′ times the bulge of each edge.
        for (apex, from_a, from_c, normal) in [(b, ab, bc, normals[0]), (d, da, cd, normals[1])] {
            let normal = scaled(1.0 / dot(normal, normal), normal);
            for (i, j) in (0..=STEPS).flat_map(|i| (0..=STEPS - i).map(move |j| (i, j))) {
                let [s, t] = [i, j].map(|steps| f64::from(steps) / f64::from(STEPS));
                let r = 1.0 - s - t;
                let along = add_scaled(diagonal, 4.0 * t, difference(from_c, from_a));
                let across = add_scaled(difference(apex, a), 4.0 * (r - t), from_a);
                let across = add_scaled(across, 4.0 * s, from_c);
                let lever = add_scaled(scaled(4.0 * (r - s), across), 4.0 * s, along);
                determinants.push((dot(cross(along, across), normal), cross(lever, normal)));
            }
        }
        Self {
            axes: [
                diagonal,
                cross(scaled(1.0 / norm(normals[0]), normals[0]), diagonal),
            ],
            is_inside: dot(normals[0], normals[1]) < 0.0,
            determinants,
        }
    }

    /// The least determinant with this bulge: positive if both halves are valid.
    fn quality(&self, bulge: Point) -> f64 {
        let values = self.determinants.iter();
        let values = values.map(|&(value, gradient)| value + dot(gradient, bulge));
        if self.is_inside {
            values.fold(f64::INFINITY, f64::min)
        } else {
            0.0
        }
    }

    /// The valid bulges form a convex polygon, which each determinant clips. This is near its middle.
    fn safest_bulge(&self) -> Option<Point> {
        let square = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];
        let mut polygon =
            Vec::from(square.map(|[x, y]| add_scaled(scaled(x, self.axes[0]), y, self.axes[1])));
        for &(value, gradient) in &self.determinants {
            let mut clipped = Vec::new();
            for (&from, &to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
                let [before, after] = [from, to].map(|bulge| value + dot(gradient, bulge));
                if before > 0.0 {
                    clipped.push(from);
                }
                if (before > 0.0) != (after > 0.0) {
                    clipped.push(add_scaled(
                        from,
                        before / (before - after),
                        difference(to, from),
                    ));
                }
            }
            // A line adds one corner to a convex polygon; rounding must not add more.
            clipped.truncate(polygon.len() + 1);
            polygon = clipped;
        }
        let weight = 1.0 / polygon.len() as f64;
        let add = |sum, &corner| add_scaled(sum, weight, corner);
        (!polygon.is_empty()).then(|| polygon.iter().fold([0.0; 3], add))
    }
}
