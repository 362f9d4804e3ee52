//! Evening out the cells between the outline and the lattice.

use spade::Triangulation as _;

use super::curve::turn;
use super::triangulation::{Delaunay, Role};
use crate::Point;
use crate::vector::{add_scaled, distance};

const SWEEPS: usize = 4;

/// The vertices' positions, each moved to the mean of its neighbours if that widens the
/// smallest angle around it. The outline and the inside of the lattice stay as they are.
pub fn smoothed(delaunay: &Delaunay) -> Vec<Point> {
    let mut points: Vec<Point> = delaunay
        .vertices()
        .map(|vertex| vertex.data().point())
        .collect();
    let seam = delaunay
        .vertices()
        .filter(|vertex| vertex.data().role.lattice().is_none());
    let mut movable: Vec<_> = seam
        .flat_map(|vertex| vertex.out_edges().map(|edge| edge.to()).chain([vertex]))
        .filter(|vertex| matches!(vertex.data().role, Role::Lattice(_) | Role::Free(_)))
        .collect();
    movable.sort_unstable_by_key(|vertex| vertex.index());
    movable.dedup();
    let mut ring = Vec::new();
    for vertex in std::iter::repeat_n(&movable, SWEEPS).flatten() {
        ring.clear();
        ring.extend(vertex.out_edges().map(|edge| points[edge.to().index()]));
        let mean = ring.iter().fold([0.0; 3], |sum, &point| {
            add_scaled(sum, 1.0 / ring.len() as f64, point)
        });
        if least_sine(mean, &ring) > least_sine(points[vertex.index()], &ring) {
            points[vertex.index()] = mean;
        }
    }
    points
}

/// The sine of the smallest angle in a fan of triangles; negative if one is inverted.
fn least_sine(center: Point, ring: &[Point]) -> f64 {
    let sine = |(&a, &b): (&Point, &Point)| {
        let [x, y, z] = [distance(center, a), distance(a, b), distance(b, center)];
        turn(center, a, b) * x.min(y).min(z) / (x * y * z)
    };
    ring.iter()
        .zip(ring.iter().cycle().skip(1))
        .map(sine)
        .fold(1.0, f64::min)
}
