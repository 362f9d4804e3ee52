//! Where an instance lies: its part is moved, and then turned about an axis.

use signfem_mesh::Point;
use signfem_mesh::vector::{add_scaled, cross, difference, dot, norm};

use super::lines::{Field, Lines};
use crate::error::{Cause, Parsed};

#[derive(Clone, Copy, Default)]
pub(super) struct Placement {
    shift: Option<Point>,
    turn: Option<Turn>,
}

#[derive(Clone, Copy)]
struct Turn {
    origin: Point,
    /// Of length 1.
    axis: Point,
    sin: f64,
    cos: f64,
}

impl Placement {
    /// Reads the lines under `*INSTANCE`. The first may be blank.
    pub fn read(lines: &mut Lines) -> Parsed<Self> {
        let mut placement = Self::default();
        let mut is_complete = false;
        while let Some(fields) = lines.row() {
            let offset = fields[0].offset;
            let values = fields.into_iter().map(Field::coordinate);
            match values.collect::<Parsed<Vec<_>>>()?[..] {
                ref values if values.iter().all(|&value| value == 0.0) => {}
                ref values @ ([_] | [_, _] | [_, _, _])
                    if !is_complete && placement.shift.is_none() =>
                {
                    placement.shift = Some([0, 1, 2].map(|axis| *values.get(axis).unwrap_or(&0.0)));
                }
                [a, b, c, x, y, z, degrees] if !is_complete => {
                    let turn = Turn::new([a, b, c], [x, y, z], degrees);
                    placement.turn = turn.map_err(|cause| cause.at(offset))?;
                    is_complete = true;
                }
                ref values => {
                    let expected = "a line with a translation, and then one with two points of an axis and an angle";
                    return Err(Cause::syntax(
                        expected,
                        format!("a line of {} values", values.len()),
                    )
                    .at(offset));
                }
            }
        }
        Ok(placement)
    }

    pub fn apply(&self, point: Point) -> Point {
        let point = self
            .shift
            .map_or(point, |shift| add_scaled(point, 1.0, shift));
        let Some(Turn {
            origin,
            axis,
            sin,
            cos,
        }) = self.turn
        else {
            return point;
        };
        let arm = difference(point, origin);
        let foot = add_scaled(origin, dot(arm, axis), axis);
        let radial = difference(point, foot);
        add_scaled(add_scaled(foot, cos, radial), sin, cross(axis, radial))
    }
}

impl Turn {
    /// By the right hand, whose thumb points from `origin` to `tip`.
    fn new(origin: Point, tip: Point, degrees: f64) -> Result<Option<Self>, Cause> {
        let along = difference(tip, origin);
        // Quarter turns are exact, so that faces stay on their planes.
        let (sin, cos) = match degrees.rem_euclid(360.0) {
            0.0 => return Ok(None),
            90.0 => (1.0, 0.0),
            180.0 => (0.0, -1.0),
            270.0 => (-1.0, 0.0),
            degrees => degrees.to_radians().sin_cos(),
        };
        let length = norm(along);
        if !length.is_normal() {
            return Err(Cause::syntax(
                "two different points on the axis of rotation",
                "no such axis",
            ));
        }
        let axis = along.map(|x| x / length);
        Ok(Some(Self {
            origin,
            axis,
            sin,
            cos,
        }))
    }
}
