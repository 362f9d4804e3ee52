//! Placing vertices along the outline.

use super::curve::{Curve, root};
use super::outline::{Outline, Piece};
use crate::Point;
use crate::vector::{distance, norm};

/// How far a curve may turn along one edge.
const TURN: f64 = 20.0_f64.to_radians();

/// The stretch of a piece between two parameters, which is to be an edge.
#[derive(Debug, Clone, Copy)]
pub struct Segment {
    pub piece: usize,
    pub range: [f64; 2],
}

pub type SegmentKey = (usize, [u64; 2]);

impl Segment {
    pub fn ends(&self, outline: &Outline) -> [Point; 2] {
        let piece = &outline.pieces[self.piece];
        self.range.map(|t| {
            if t == 0.0 || t == 1.0 {
                outline.nodes[piece.nodes[t as usize]]
            } else {
                piece.curve.point(t)
            }
        })
    }

    pub fn length(&self, outline: &Outline) -> f64 {
        let [from, to] = self.ends(outline);
        distance(from, to)
    }

    /// What tells it from all other segments.
    pub fn key(&self) -> SegmentKey {
        (self.piece, self.range.map(f64::to_bits))
    }

    /// The segment that faces it across a periodic cell.
    pub fn twin(&self, outline: &Outline) -> Option<Segment> {
        let piece = outline.pieces[self.piece].seam?.twin;
        Some(Segment { piece, ..*self })
    }

    /// Its halves. In a collar they meet at the mean distance from the corner.
    pub fn halves(&self, outline: &Outline) -> [Segment; 2] {
        let (piece, [from, to]) = (&outline.pieces[self.piece], self.range);
        let middle = piece.collar.map_or((from + to) / 2.0, |collar| {
            let radius = |t| {
                distance(
                    piece.curve.point(t),
                    outline.collars[collar as usize].corner,
                )
            };
            root(|t| 2.0 * radius(t) - radius(from) - radius(to), from, to)
        });
        self.parts(middle)
    }

    /// Its parts on either side of a parameter.
    pub fn parts(&self, at: f64) -> [Segment; 2] {
        [[self.range[0], at], [at, self.range[1]]].map(|range| Segment { range, ..*self })
    }
}

/// The edge length that a piece asks for at a parameter, given its curvature.
pub fn own_size(piece: &Piece, t: f64) -> f64 {
    piece.size.min(turning_length(piece, t, TURN))
}

/// The length over which a piece turns by an `angle` near a parameter; infinite if it is straight.
pub fn turning_length(piece: &Piece, t: f64, angle: f64) -> f64 {
    let Curve::Arc(conic, [from, to]) = piece.curve else {
        return f64::INFINITY;
    };
    let ([a, b], speed) = (
        conic.radii,
        norm(piece.curve.velocity(t)) / (to - from).abs(),
    );
    // The radius of curvature is speed³/ab; the last bound slows the approach to a slender tip.
    angle
        * speed
        * (speed * speed / (a * b))
            .min(1.0)
            .min(2.0 * speed / a.max(b))
}

/// Divides a piece into segments, whose lengths follow `limit(point, own size)`.
pub fn sample(outline: &Outline, index: usize, limit: impl Fn(Point, f64) -> f64) -> Vec<Segment> {
    let piece = &outline.pieces[index];
    let step = |t| {
        let size = |piece: &Piece| limit(piece.curve.point(t), own_size(piece, t));
        let twin = (piece.seam).map_or(f64::INFINITY, |seam| size(&outline.pieces[seam.twin]));
        size(piece).min(twin).max(outline.tolerance) / norm(piece.curve.velocity(t))
    };
    let mut cuts = divide(step);
    // An arc's chord must not pass for a part of the cell's edge.
    if outline.period.is_some() && matches!(piece.curve, Curve::Arc(..)) && cuts.len() == 2 {
        cuts.insert(1, 0.5);
    }
    cuts.windows(2)
        .map(|pair| Segment {
            piece: index,
            range: [pair[0], pair[1]],
        })
        .collect()
}

/// Parameters from 0 to 1 whose spacing near t is about `step(t)`.
pub fn divide(step: impl Fn(f64) -> f64) -> Vec<f64> {
    // Tabulates ∫ dt / step, and cuts that into equal shares.
    let (mut t, mut total) = (0.0, 0.0);
    let mut table = vec![(t, total)];
    while t < 1.0 {
        let local = step(t);
        let next = (t + local / 4.0).min(1.0);
        (t, total) = (next, total + (next - t) / local);
        table.push((t, total));
    }
    // A little stretching is allowed, and round lengths are then no ties.
    let count = (total - 0.14).ceil().max(1.0) as usize;
    let inner = (1..count).map(|cut| {
        let share = total * cut as f64 / count as f64;
        let next = table.partition_point(|entry| entry.1 < share);
        let ((from, below), (to, above)) = (table[next - 1], table[next]);
        from + (to - from) * (share - below) / (above - below)
    });
    [0.0].into_iter().chain(inner).chain([1.0]).collect()
}
