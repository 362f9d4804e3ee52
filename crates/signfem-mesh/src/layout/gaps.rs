//! Giving up on gaps that would take too many cells.
//!
//! Well-shaped cells in a gap are as small as it is wide, so their number is ∫ ds / width: without
//! bound between parallel walls, and at a tangency where the curvatures agree too.

use super::LayoutError;
use super::outline::Outline;
use super::sampling::Segment;

/// The vertices that gaps may add to any outline. Each brings some twenty cells, as the mesh grows
/// back to its size, so this many are meshed in seconds.
const ALLOWANCE: usize = 20_000;
/// A layout of many shapes has many gaps.
const PER_PIECE: usize = 200;
const MOST: usize = 300_000;

/// How many vertices may be added to an outline that starts with so many segments.
pub fn budget(outline: &Outline, segments: usize) -> usize {
    (ALLOWANCE + PER_PIECE * outline.pieces.len() + segments).min(MOST)
}

/// The refusal, at the shortest segment of the piece that was divided most.
pub fn worst(outline: &Outline, segments: &[Segment]) -> LayoutError {
    let pieces = segments.chunk_by(|a, b| a.piece == b.piece);
    let crowded = pieces.max_by_key(|piece| piece.len()).unwrap_or_default();
    let shortest = (crowded.iter()).min_by(|a, b| a.length(outline).total_cmp(&b.length(outline)));
    outline.narrow_gap(shortest.map_or(outline.nodes[0], |segment| segment.ends(outline)[0]))
}
