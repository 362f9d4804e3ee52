//! The places where Σ is not a smooth surface between two regions.

use signfem_mesh::Point;

use crate::fan::Ridge;
use crate::wedges::Wall;

/// A ridge where Σ has a corner, branches, or meets the boundary or a third region.
#[derive(Debug, Clone)]
pub(crate) struct Junction {
    pub ridge: Ridge,
    pub point: Point,
    /// In order around the ridge.
    pub sectors: Vec<Sector>,
    /// Beside the first sector and the last, on the boundary.
    pub walls: Option<[Wall; 2]>,
    /// Whether it lies on the axis of a solid of revolution.
    pub is_tip: bool,
    /// The two sides' angles count as equal if they differ by no more.
    pub slack: f64,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Sector {
    pub region: usize,
    pub is_negative: bool,
    pub angle: f64,
}
