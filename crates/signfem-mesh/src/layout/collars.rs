//! Protection for sharp corners, where Delaunay refinement alone would never end.
//!
//! All pieces that leave a sharp corner are cut at one distance from it. Inside this collar they
//! are split on common circles about the corner, so that vertices face each other in pairs.

use std::collections::HashMap;
use std::f64::consts::TAU;

use super::curve::root;
use super::outline::{Collar, Outline, Piece};
use crate::vector::{distance, scaled};

/// Corners sharper than this get a collar.
const ACUTE: f64 = 59.0_f64.to_radians();
/// Pieces whose tangents are closer than this make a cusp.
const CUSP: f64 = 1e-6;

pub fn add(outline: &mut Outline) {
    // Each node's pieces, and which of their ends it is.
    let mut spokes = vec![Vec::new(); outline.nodes.len()];
    for (index, piece) in outline.pieces.iter().enumerate() {
        (0..2).for_each(|end| spokes[piece.nodes[end]].push((index, end)));
    }
    for nodes in junctions(outline) {
        // The cell's edges cut through the lattice's materials, and make no cusps with them.
        let mut outlines: Vec<_> = nodes
            .iter()
            .flat_map(|&node| &spokes[node])
            .copied()
            .collect();
        outlines.retain(|spoke| {
            outline.pieces[spoke.0]
                .seam
                .is_none_or(|seam| seam.is_outline)
        });
        let is_cusp = smallest_angle(&outline.pieces, &outlines) < CUSP;
        let collar = |&node: &usize| Collar {
            corner: outline.nodes[node],
            angle: smallest_angle(&outline.pieces, &spokes[node]),
            is_cusp,
        };
        let collars: Vec<Collar> = nodes.iter().map(collar).collect();
        if collars.iter().all(|collar| collar.angle >= ACUTE) {
            continue;
        }
        let mut radius = f64::INFINITY;
        for (&node, &collar) in nodes.iter().zip(&collars) {
            for &(piece, end) in &spokes[node] {
                radius = radius.min(reach(&outline.pieces[piece], end, collar));
            }
        }
        // A piece may join two images, and must then have room for both collars.
        if nodes.len() > 1 {
            radius /= 2.0;
        }
        for (&node, collar) in nodes.iter().zip(collars) {
            for &(piece, end) in &spokes[node] {
                cut(outline, piece, end, radius);
            }
            outline.collars.push(collar);
        }
    }
}

/// The nodes, each with its periodic images. Those are sorted, so that twins are cut in one order.
fn junctions(outline: &Outline) -> Vec<Vec<usize>> {
    let (mut junctions, mut known) = (Vec::<Vec<usize>>::new(), HashMap::new());
    for (node, &point) in outline.nodes.iter().enumerate() {
        let folded = outline.period.map_or(point, |period| period.fold(point));
        let index = *known.entry(folded.map(f64::to_bits)).or_insert_with(|| {
            junctions.push(Vec::new());
            junctions.len() - 1
        });
        junctions[index].push(node);
    }
    for nodes in &mut junctions {
        nodes.sort_by_key(|&node| {
            let point = outline.nodes[node];
            (outline.period).map(|period| [0, 1].map(|axis| point[axis] == period.0[1][axis]))
        });
    }
    junctions
}

fn smallest_angle(pieces: &[Piece], spokes: &[(usize, usize)]) -> f64 {
    let heading = |&(piece, end): &(usize, usize)| {
        let [x, y, _] = scaled(
            1.0 - 2.0 * end as f64,
            pieces[piece].curve.velocity(end as f64),
        );
        y.atan2(x)
    };
    let mut headings: Vec<f64> = spokes.iter().map(heading).collect();
    headings.sort_by(f64::total_cmp);
    headings.extend(headings.first().map(|first| first + TAU));
    headings
        .windows(2)
        .map(|pair| pair[1] - pair[0])
        .fold(TAU, f64::min)
}

/// How far a collar may extend along a piece: so that its chord is true to the corner's angle.
fn reach(piece: &Piece, end: usize, collar: Collar) -> f64 {
    let allowed = (collar.angle / 8.0).max(1.0_f64.to_radians());
    let parameter = |fraction: f64| (end as f64 - fraction).abs();
    let mut fraction = 0.4;
    while piece
        .curve
        .deviations([end as f64, parameter(fraction)])
        .iter()
        .any(|&angle| angle > allowed)
    {
        fraction *= 0.8;
    }
    distance(collar.corner, piece.curve.point(parameter(fraction))).min(piece.size)
}

/// Cuts one end off a piece, for the collar that is about to be added.
fn cut(outline: &mut Outline, index: usize, end: usize, radius: f64) {
    let piece = outline.pieces[index];
    let corner = outline.nodes[piece.nodes[end]];
    let t = root(
        |t| distance(piece.curve.point(t), corner) - radius,
        end as f64,
        (end as f64 - 0.41).abs(),
    );
    let node = outline.nodes.len();
    outline.nodes.push(piece.curve.point(t));
    let halves = [
        ([0.0, t], [piece.nodes[0], node]),
        ([t, 1.0], [node, piece.nodes[1]]),
    ]
    .map(|(range, nodes)| Piece {
        curve: piece
            .curve
            .between(range, nodes.map(|node| outline.nodes[node])),
        nodes,
        ..piece
    });
    outline.pieces[index] = halves[1 - end];
    outline.pieces.push(Piece {
        collar: Some(outline.collars.len() as u32),
        ..halves[end]
    });
}
