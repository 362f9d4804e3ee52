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
    /// In 2D, the angle of the first sector's first ray, and whether the sectors go anticlockwise from it.
    pub start: (f64, bool),
}

/// The regions around a corner in 2D, as a method that finds its exponent needs them.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Star {
    /// Where the corner is.
    pub point: Point,
    /// The angle of the first ray.
    pub start: f64,
    /// Anticlockwise from there, each region with the angle that it fills.
    pub wedges: Vec<(usize, f64)>,
    /// On the boundary, along the first ray and the last.
    pub walls: Option<[Wall; 2]>,
}

impl Junction {
    pub fn star(&self) -> Star {
        let (start, is_anticlockwise) = self.start;
        let mut star = Star {
            point: self.point,
            start,
            wedges: self
                .sectors
                .iter()
                .map(|sector| (sector.region, sector.angle))
                .collect(),
            walls: self.walls,
        };
        if !is_anticlockwise {
            star.start -= star.wedges.iter().map(|wedge| wedge.1).sum::<f64>();
            star.wedges.reverse();
            star.walls.iter_mut().for_each(|walls| walls.reverse());
        }
        star
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Sector {
    pub region: usize,
    pub is_negative: bool,
    pub angle: f64,
}
