//! The rules of a mesh whose triangles are all well shaped.

use super::remedy::{Remedy, Rules, Triangle};
use super::size_field::SizeField;
use crate::limits::LEAST_ANGLE;

/// The bound for triangles with a vertex off the outline, where there is room for better.
const INNER_ANGLE: f64 = 26.0_f64.to_radians();
/// The greatest circumradius, in wanted sizes. The mean edge is then about one size long.
const RADIUS: f64 = 0.75;
/// The share of a triangle's angle that an arc bulging into it may take.
const BULGE: f64 = 0.45;

/// With the sizes, if there are any.
pub struct WellShaped<'a>(pub Option<&'a SizeField>);

impl Rules for WellShaped<'_> {
    fn remedy(&self, triangle: &Triangle) -> Option<Remedy> {
        if triangle.is_in_sharp_wedge() {
            return triangle.pair_up();
        }
        let angles = triangle.angles;
        for i in 0..3 {
            let [start, end] = triangle.bulge(i);
            if start > BULGE * angles[i] || end > BULGE * angles[(i + 1) % 3] {
                return Some(triangle.halve(i));
            }
        }
        let least = if triangle.is_on_outline() {
            LEAST_ANGLE + 1e-9
        } else {
            INNER_ANGLE
        };
        let is_large = |sizes: &SizeField| {
            let needed = triangle.face.circumcircle().1.sqrt() / RADIUS;
            triangle.mesh.outline.sizes[triangle.label as usize] < needed
                || sizes.at(triangle.centroid(), needed) < needed
        };
        (angles.iter().any(|&angle| angle < least) || self.0.is_some_and(is_large))
            .then(|| triangle.destroy())
    }
}
