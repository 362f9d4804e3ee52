//! Polygons whose corners are arcs.

use std::f64::consts::FRAC_PI_2;

use super::curve::{Conic, Curve};
use crate::Point;
use crate::vector::{add_scaled, cross, difference, distance, dot, scaled};

/// A side that two arcs leave less than this part of is none.
const SPENT: f64 = 1e-9;

/// The outline through the `corners`, with an arc of this radius tangent to the two sides of each.
/// `None` if two arcs overlap.
pub fn rounded(corners: &[Point], radius: f64) -> Option<Vec<Curve>> {
    let mut corners = corners.to_vec();
    corners.dedup();
    corners.truncate(corners.len() - usize::from(corners.first() == corners.last()));
    let corner = |index: usize| corners[index % corners.len()];
    let length = |side: usize| distance(corner(side), corner(side + 1));
    let along = |side: usize| {
        scaled(
            length(side).recip(),
            difference(corner(side + 1), corner(side)),
        )
    };
    // At the end of a side: how far the outline turns, and how much of the side its arc takes.
    let turn = |side: usize| {
        cross(along(side), along(side + 1))[2].atan2(dot(along(side), along(side + 1)))
    };
    let cut = |side: usize| radius * (0.5 * turn(side).abs()).tan();
    let mut curves = Vec::new();
    for side in 1..=corners.len() {
        let (left, [x, y, _]) = (length(side) - cut(side - 1) - cut(side), along(side));
        if left.is_nan() || left < -SPENT * length(side) {
            return None;
        }
        let end = add_scaled(corner(side + 1), -cut(side), along(side));
        if left > SPENT * length(side) {
            curves.push(Curve::Line([
                add_scaled(corner(side), cut(side - 1), along(side)),
                end,
            ]));
        }
        let sign = turn(side).signum();
        let (center, start) = (
            add_scaled(end, sign * radius, [-y, x, 0.0]),
            y.atan2(x) - sign * FRAC_PI_2,
        );
        curves.push(Curve::Arc(
            Conic {
                center,
                radii: [radius; 2],
            },
            [start, start + turn(side)],
        ));
    }
    Some(curves)
}
