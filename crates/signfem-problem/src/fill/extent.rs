//! The room that shapes take.

use crate::{Hole, Region};

/// A box around shapes.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub(super) low: [f64; 2],
    pub(super) high: [f64; 2],
    /// Of an extruded geometry.
    pub(super) z: Option<[f64; 2]>,
}

impl Extent {
    pub(super) fn of(regions: &[Region], holes: &[Hole]) -> Self {
        let shapes = (regions.iter().flat_map(|region| &region.shapes))
            .chain(holes.iter().flat_map(|hole| &hole.shapes));
        let (mut low, mut high) = ([f64::INFINITY; 2], [f64::NEG_INFINITY; 2]);
        for corner in shapes.flat_map(|shape| shape.corners()) {
            low = [0, 1].map(|axis| low[axis].min(corner[axis]));
            high = [0, 1].map(|axis| high[axis].max(corner[axis]));
        }
        let ranges = regions.iter().filter_map(|region| region.z);
        Self {
            low,
            high,
            z: ranges.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]),
        }
    }

    pub(super) fn center(&self) -> [f64; 2] {
        [0, 1].map(|axis| 0.5 * (self.low[axis] + self.high[axis]))
    }

    /// The length of the box's diagonal.
    pub(super) fn diameter(&self) -> f64 {
        let height = self.z.map_or(0.0, |[from, to]| to - from);
        (self.high[0] - self.low[0])
            .hypot(self.high[1] - self.low[1])
            .hypot(height)
    }
}
