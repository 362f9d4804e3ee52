//! How much a mesh's facets widen or narrow its gaps.

use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::GeomWithData;
use signfem_mesh::Point;
use signfem_mesh::vector::{add_scaled, cross, difference, dot, norm, scaled};

/// Two facets face each other within about 45°.
const FACING: f64 = 0.7;
/// The nearest facets among which one is sought that faces. A wider gap is resolved many times over.
const NEAREST: usize = 200;

struct Wall {
    middle: Point,
    normal: Point,
    measure: f64,
}

impl Wall {
    fn of(corners: &[Point]) -> Self {
        let second =
            (corners.get(2)).map_or([0.0, 0.0, 2.0], |&third| difference(third, corners[0]));
        let area = scaled(0.5, cross(difference(corners[1], corners[0]), second));
        Self {
            middle: (corners.iter()).fold([0.0; 3], |sum, &corner| {
                add_scaled(sum, 1.0 / corners.len() as f64, corner)
            }),
            normal: scaled(norm(area).recip(), area),
            measure: norm(area),
        }
    }
}

/// The largest part of a gap's width by which its two walls miss their curves. Each of the `facets` has its
/// corners, and the measure that it misses.
pub(super) fn largest_change(facets: &[(Vec<Point>, f64)]) -> f64 {
    let walls = Vec::from_iter(
        facets
            .iter()
            .map(|(corners, missed)| (Wall::of(corners), *missed)),
    );
    let middles =
        (walls.iter().enumerate()).map(|(index, wall)| GeomWithData::new(wall.0.middle, index));
    let tree = RTree::bulk_load(middles.collect());
    let change = |(wall, missed): &(Wall, f64)| {
        let across = tree
            .nearest_neighbor_iter(wall.middle)
            .take(NEAREST)
            .find_map(|other| {
                let (other, its) = &walls[other.data];
                let ray = difference(other.middle, wall.middle);
                let width = dot(ray, wall.normal).abs();
                (width > FACING * norm(ray) && dot(wall.normal, other.normal).abs() > FACING)
                    .then(|| (its / other.measure, width))
            });
        across.map_or(0.0, |(its, width)| (missed / wall.measure + its) / width)
    };
    (walls.par_iter().filter(|wall| wall.1 > 0.0).map(change)).reduce(|| 0.0, f64::max)
}
