//! The cell of a lattice, and the copies of shapes that reach into it.

use super::curve::Curve;
use super::{Layout, LayoutError};
use crate::Point;
use crate::vector::bounding_box;

/// A shape may reach this many cells from the cell, which bounds its copies.
const REACH: f64 = 8.0;
const TOO_FAR: &str = "it reaches more than 8 periods beyond the lattice's cell";

/// The lowest and the highest corner of the cell, in the plane.
#[derive(Debug, Clone, Copy)]
pub struct Period(pub [Point; 2]);

impl Period {
    /// The box of the first region's first shape, in multiples of `unit`, if the layout is periodic.
    pub fn of(layout: &Layout, unit: f64) -> Option<Period> {
        let curves = layout.cell_part()?.shape.curves(unit);
        Some(Period(bounding_box(
            curves.iter().flat_map(Curve::extremes),
        )))
    }

    /// The cell's edges, anticlockwise from the bottom.
    pub fn edges(&self) -> Vec<Curve> {
        let [low, high] = self.0;
        let corners = [low, [high[0], low[1], 0.0], high, [low[0], high[1], 0.0]];
        (0..4)
            .map(|i| Curve::Line([corners[i], corners[(i + 1) % 4]]))
            .collect()
    }

    /// The translates of a part's outline that overlap the cell.
    pub fn copies(
        &self,
        layout: &Layout,
        part: usize,
        curves: &[Curve],
        tolerance: f64,
    ) -> Result<Vec<Vec<Curve>>, LayoutError> {
        let ([low, high], mut shifts) = (self.0, [Vec::new(), Vec::new()]);
        let [from, to] = bounding_box(curves.iter().flat_map(Curve::extremes));
        for (axis, shifts) in shifts.iter_mut().enumerate() {
            let length = high[axis] - low[axis];
            let first = ((low[axis] - to[axis] + tolerance) / length).ceil();
            let last = ((high[axis] - from[axis] - tolerance) / length).floor();
            if !(first >= -REACH && last <= REACH) {
                return Err(layout.fault(part, TOO_FAR));
            }
            shifts.extend((first as i32..=last as i32).map(|count| f64::from(count) * length));
        }
        let copy = |x, y| curves.iter().map(|c| c.shifted([x, y, 0.0])).collect();
        let row = |&y| shifts[0].iter().map(move |&x| copy(x, y));
        Ok(shifts[1].iter().flat_map(row).collect())
    }

    /// Moves a point onto the lines of the edges that it is next to.
    pub fn snap(&self, mut point: Point, tolerance: f64) -> Point {
        for (axis, corner) in (0..2).flat_map(|axis| self.0.map(|corner| (axis, corner))) {
            if (point[axis] - corner[axis]).abs() <= tolerance {
                point[axis] = corner[axis];
            }
        }
        point
    }

    /// A point's image on the low edges; the point itself unless it is on a high one.
    pub fn fold(&self, point: Point) -> Point {
        let [low, high] = self.0;
        // Adding zero gives both zeros the same bits.
        [0, 1, 2].map(|i| {
            0.0 + if point[i] == high[i] {
                low[i]
            } else {
                point[i]
            }
        })
    }

    /// The axis that is normal to the edge on which a curve lies, and whether that is the high one.
    pub fn edge_of(&self, curve: &Curve) -> Option<(usize, bool)> {
        let Curve::Line(ends) = curve else {
            return None;
        };
        let lies_on = |&(axis, is_high): &(usize, bool)| {
            (ends.iter()).all(|end| end[axis] == self.0[usize::from(is_high)][axis])
        };
        [(0, false), (0, true), (1, false), (1, true)]
            .into_iter()
            .find(lies_on)
    }
}

/// The ranges within the period along z that a range and its images cover.
pub fn wrapped([from, to]: [f64; 2], [low, high]: [f64; 2], tolerance: f64) -> Vec<[f64; 2]> {
    let period = high - low;
    if to - from >= period - tolerance {
        return vec![[low, high]];
    }
    let shift = ((from - low + tolerance) / period).floor() * period;
    let clamp = |z: f64| match z {
        _ if z <= low + tolerance => low,
        _ if z >= high - tolerance => high,
        _ => z,
    };
    [shift, shift + period]
        .map(|shift| [from, to].map(|z| clamp(z - shift)))
        .to_vec()
}
