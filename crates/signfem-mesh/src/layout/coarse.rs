//! The rules of a mesh with few, large cells.
//!
//! Polynomials approximate well on a thin triangle as long as it has no angle near 180°. So a film
//! keeps long cells, and each vertex on one of its faces gets a partner straight across.

use super::LayoutError;
use super::outline::Outline;
use super::remedy::{Remedy, Rules, Triangle, chord};
use super::sampling::{Segment, divide, turning_length};
use crate::Point;
use crate::vector::{cross, difference, distance, dot, norm, scaled};

/// How far a curve may turn along one edge.
const TURN: f64 = 45.0_f64.to_radians();
/// The share of a corner's angle that the arcs on its two edges may take. The Jacobian falls by about as much.
const BULGE: f64 = 0.6;
/// Beyond this, the foot of the vertex lies about a film's thickness from the nearest one across it.
const OBTUSE: f64 = 130.0_f64.to_radians();
/// For a corner that faces no segment.
const WIDEST: f64 = 145.0_f64.to_radians();
/// The widest that arcs may make a corner.
const FLAT: f64 = 160.0_f64.to_radians();
/// For a triangle that spans no film. It lets neighbours differ about threefold.
const LEAST_ANGLE: f64 = 17.0_f64.to_radians();
/// The longest edge, in wanted sizes. Halving leaves a length between this and half of it.
const LONGEST: f64 = 1.4;
/// No size is wanted under this many of the outline's tolerances.
const SMALLEST: f64 = 8.0;

pub struct Coarse<'a> {
    pub wanted: &'a dyn Fn(Point) -> f64,
    pub most_cells: usize,
}

/// Straight pieces stay whole, so that those which face each other are halved alike.
pub fn segments(outline: &Outline) -> Vec<Segment> {
    let mut segments = Vec::new();
    for (index, piece) in outline.pieces.iter().enumerate() {
        let cuts = divide(|t| {
            (turning_length(piece, t, TURN).max(outline.tolerance) / norm(piece.curve.velocity(t)))
                .min(1.0)
        });
        segments.extend(cuts.windows(2).map(|pair| Segment {
            piece: index,
            range: [pair[0], pair[1]],
        }));
    }
    segments
}

impl Rules for Coarse<'_> {
    fn remedy(&self, triangle: &Triangle) -> Option<Remedy> {
        if triangle.is_in_sharp_wedge() {
            return triangle.pair_up();
        }
        let Triangle { angles, points, .. } = *triangle;
        if let Some(remedy) = (0..3).find_map(|corner| open(triangle, corner)) {
            return Some(remedy);
        }
        let bulges = [0, 1, 2].map(|i| triangle.bulge(i));
        for (i, before) in [(0, 2), (1, 0), (2, 1)] {
            if bulges[i][0] + bulges[before][1] > BULGE * angles[i] {
                return Some(triangle.halve(if bulges[i][0] > bulges[before][1] {
                    i
                } else {
                    before
                }));
            }
        }
        let outline = triangle.mesh.outline;
        // Two edges on one curve meet at 180°, where the Jacobian vanishes.
        let swell = |i: usize| triangle.arc_angles(i, 0);
        let is_flat = |i: usize| {
            let added = swell(i)[0] + swell((i + 2) % 3)[1];
            added > 0.0 && angles[i] + added > FLAT
        };
        let wanted = (self.wanted)(scaled(outline.unit, triangle.centroid())) / outline.unit;
        let size = wanted
            .min(outline.sizes[triangle.label as usize])
            .max(SMALLEST * outline.tolerance);
        let is_large = (0..3).any(|i| distance(points[i], points[(i + 1) % 3]) > LONGEST * size);
        let is_thin = !triangle.is_on_outline() && angles.iter().any(|&angle| angle < LEAST_ANGLE);
        (is_large || is_thin || (0..3).any(is_flat)).then(|| triangle.destroy())
    }

    fn check_count(&self, triangles: usize) -> Result<(), LayoutError> {
        if triangles > self.most_cells {
            Err(LayoutError::OverLimit {
                limit: self.most_cells,
            })
        } else {
            Ok(())
        }
    }
}

/// Opens a corner that is too wide, by a vertex that faces it.
fn open(triangle: &Triangle, corner: usize) -> Option<Remedy> {
    let (mesh, opposite) = (triangle.mesh, triangle.edges[(corner + 1) % 3]);
    let facing = match triangle.angles[corner] {
        angle if angle > OBTUSE && opposite.is_constraint_edge() => chord(opposite),
        angle if angle > WIDEST => match triangle.destroy() {
            Remedy::Split(chord, _) => chord,
            insertion => return Some(insertion),
        },
        _ => return None,
    };
    let segment = [facing, [facing[1], facing[0]]]
        .iter()
        .find_map(|key| mesh.segments.get(key))?;
    let ([from, to], [start, end]) = (segment.ends(mesh.outline), segment.range);
    let (along, offset) = (
        difference(to, from),
        difference(triangle.points[corner], from),
    );
    let [share, height] =
        [dot(offset, along), norm(cross(offset, along))].map(|product| product / dot(along, along));
    // A collar's vertices keep to their circles.
    let has_foot = share.min(1.0 - share) > height / 2.0 + 1e-9
        && mesh.outline.pieces[segment.piece].collar.is_none();
    Some(Remedy::Split(
        facing,
        has_foot.then_some(start + share * (end - start)),
    ))
}
