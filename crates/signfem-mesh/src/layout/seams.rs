//! The pieces of outline on the edges of a lattice's cell. Opposite ones are twins: they run the
//! same way and are always divided alike, so that their vertices face each other to the last digit.

use std::collections::HashMap;

use super::LayoutError;
use super::columns::Columns;
use super::curve::Curve;
use super::outline::{Outline, Piece, Seam};

/// Gives twins one direction and one size. Drops the pieces on an edge that have nothing inside.
pub fn join(outline: &mut Outline, columns: &Columns) -> Result<(), LayoutError> {
    let Some(period) = outline.period else {
        return Ok(());
    };
    for piece in &mut outline.pieces {
        if let (Some((axis, _)), Curve::Line([from, to])) =
            (period.edge_of(&piece.curve), piece.curve)
            && from[1 - axis] > to[1 - axis]
        {
            piece.curve = Curve::Line([to, from]);
            piece.nodes.reverse();
            piece.labels.reverse();
        }
    }
    let is_filled = |label: u32| outline.sizes[label as usize].is_finite();
    for (axis, twins) in twins(outline, |_| true)? {
        let [low, high] = twins.map(|twin| outline.pieces[twin]);
        // The cell is on the right of the left edge, and on the left of the bottom.
        let labels = [low.labels[1 - axis], high.labels[axis]];
        let contacts = columns
            .wall(labels)
            .map(|fills| columns.contact_size(fills) / outline.unit);
        let size = contacts.fold(low.size.min(high.size), f64::min);
        for (side, twin) in twins.into_iter().enumerate() {
            outline.pieces[twin].size = size;
            outline.pieces[twin].seam = labels.into_iter().all(is_filled).then(|| Seam {
                twin: twins[1 - side],
                labels,
                is_outline: side == 0 && columns.are_unlike(labels),
            });
        }
    }
    (outline.pieces).retain(|piece| piece.labels.into_iter().any(is_filled));
    Ok(())
}

/// Finds each seam's twin anew, after pieces were cut or dropped.
pub fn link(outline: &mut Outline) -> Result<(), LayoutError> {
    for (_, [low, high]) in twins(outline, |piece| piece.seam.is_some())? {
        for (piece, twin) in [(low, high), (high, low)] {
            (outline.pieces[piece].seam.iter_mut()).for_each(|seam| seam.twin = twin);
        }
    }
    Ok(())
}

/// The wanted pieces on the edges in pairs, the low one first, each with the axis between them.
fn twins(
    outline: &Outline,
    is_wanted: impl Fn(&Piece) -> bool,
) -> Result<Vec<(usize, [usize; 2])>, LayoutError> {
    let (mut single, mut pairs) = (HashMap::new(), Vec::new());
    for (index, piece) in outline.pieces.iter().enumerate() {
        let edge = (outline.period).and_then(|period| period.edge_of(&piece.curve));
        let Some((axis, is_high)) = edge.filter(|_| is_wanted(piece)) else {
            continue;
        };
        let along = (piece.nodes).map(|node| (0.0 + outline.nodes[node][1 - axis]).to_bits());
        match single.remove(&(axis, along, !is_high)) {
            Some(other) => pairs.push((
                axis,
                if is_high {
                    [other, index]
                } else {
                    [index, other]
                },
            )),
            None => single.extend([((axis, along, is_high), index)]),
        }
    }
    match single.into_values().min() {
        Some(piece) => Err(outline.narrow_gap(outline.pieces[piece].curve.point(0.5))),
        None => Ok(pairs),
    }
}
