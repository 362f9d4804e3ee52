//! Shapes as they were described and placed.

use crate::origin::Result;
use crate::{Axis, Located, Shape};
use signfem_mesh::Point;
use signfem_mesh::vector::{add_scaled, cross, difference, distance, dot, midpoint, norm, scaled};

type Place = Located<Point>;

/// A solid may miss an axis by this part of its size, as one does whose numbers have seven digits.
const MISS: f64 = 1e-6;

pub(crate) const OFF_Z: &str = "solids lie on the z axis, so x and y must be 0 here; turn the field, not the particle. For particles \
    with no common axis, make a 3D mesh that holds some of the host, as with Gmsh, and name it as `file` under [mesh]";

#[derive(Clone, Debug)]
pub(crate) enum Form {
    /// In the plane.
    Outline(Shape),
    Solid(Solid),
}

/// A solid of revolution.
#[derive(Clone, Debug)]
pub(crate) struct Solid {
    /// Its section through its own axis, about which it is symmetric or ends. Heights count along that axis.
    outline: Shape,
    /// Where the height is zero.
    pub(crate) anchor: Place,
    /// A unit vector; a sphere has none.
    pub(crate) direction: Option<Located<Point>>,
}

/// As a problem has them: a solid by its meridian about the `axis`. One that is not on it is refused with the `reason`.
pub(crate) fn flattened(
    forms: &[Located<Form>],
    axis: Axis,
    reason: &str,
) -> Result<Vec<Located<Shape>>> {
    let shape = |form: &Located<Form>| {
        Ok(form.origin.holds(match &form.value {
            Form::Outline(outline) => outline.clone(),
            Form::Solid(solid) => Shape::Revolved(solid.meridian(axis, reason)?.into()),
        }))
    };
    forms.iter().map(shape).collect()
}

pub(crate) fn polygon(corners: Vec<[f64; 2]>, radius: f64) -> Shape {
    if radius == 0.0 {
        Shape::Polygon(corners)
    } else {
        Shape::Rounded { corners, radius }
    }
}

impl Solid {
    pub(crate) fn sphere(center: Place, radius: f64) -> Self {
        Self {
            outline: Shape::Circle {
                center: [0.0; 2],
                radius,
            },
            anchor: center,
            direction: None,
        }
    }

    /// With its axis along z, and the outline's heights counted from the `anchor`.
    pub(crate) fn upright(anchor: Place, outline: Shape) -> Self {
        Self {
            outline,
            direction: Some(anchor.origin.holds(Axis::Z.direction)),
            anchor,
        }
    }

    /// A cone or a cylinder, with a radius at each end, that reaches `beyond` them.
    pub(crate) fn frustum(
        [from, to]: [Place; 2],
        [first, second]: [f64; 2],
        rounding: f64,
        beyond: f64,
    ) -> Self {
        let length = distance(*from, *to);
        let along = if length > 0.0 {
            difference(*to, *from).map(|part| part / length)
        } else {
            Axis::Z.direction
        };
        // From the foot of its line, the heights of an upright one keep all their digits.
        let [start, end] = [dot(*from, along), dot(*to, along)];
        let [low, high] = [start - beyond, end + beyond];
        let mut corners = vec![[-first, low], [first, low], [second, high], [-second, high]];
        corners.dedup();
        Self {
            outline: polygon(corners, rounding),
            anchor: from.origin.holds(add_scaled(*from, -start, along)),
            direction: Some(to.origin.holds(along)),
        }
    }

    /// The lowest and the highest point of its axis within its box, and its radius.
    fn extent(&self) -> ([Point; 2], f64) {
        let (corners, along) = (self.outline.corners(), self.own_direction());
        let heights = || corners.iter().map(|corner| corner[1]);
        let ends = [
            heights().fold(f64::INFINITY, f64::min),
            heights().fold(f64::NEG_INFINITY, f64::max),
        ];
        (
            ends.map(|height| add_scaled(*self.anchor, height, along)),
            (corners.iter()).fold(0.0, |most, corner| corner[0].abs().max(most)),
        )
    }

    fn own_direction(&self) -> Point {
        *self.direction.as_deref().unwrap_or(&Axis::Z.direction)
    }

    /// The middle of its box.
    pub(crate) fn center(&self) -> Point {
        let [low, high] = self.extent().0;
        midpoint(low, high)
    }

    /// How far it may be from an axis that it counts as lying on.
    pub(crate) fn slack(&self) -> f64 {
        let ([low, high], radius) = self.extent();
        MISS * radius.max(distance(low, high) / 2.0)
    }

    /// Turned about its centre, anticlockwise as seen from where the unit `axis` points.
    pub(crate) fn turn(&mut self, axis: &Located<Point>, degrees: f64) {
        let Some(direction) = &self.direction else {
            return;
        };
        let (sin, cos) = degrees.to_radians().sin_cos();
        let turned = |vector: Point| {
            let kept = scaled((1.0 - cos) * dot(**axis, vector), **axis);
            add_scaled(add_scaled(kept, cos, vector), sin, cross(**axis, vector))
        };
        let center = self.center();
        self.anchor.value = add_scaled(center, 1.0, turned(difference(*self.anchor, center)));
        self.direction = Some(axis.origin.holds(turned(**direction)));
    }

    fn meridian(&self, axis: Axis, reason: &str) -> Result<Shape> {
        let is_tilted = |own: &&Located<Point>| norm(cross(***own, axis.direction)) > MISS;
        if let Some(direction) = self.direction.as_ref().filter(is_tilted) {
            return Err(direction.origin.error(reason));
        }
        if norm(cross(difference(self.center(), axis.foot), axis.direction)) > self.slack() {
            return Err(self.anchor.origin.error(reason));
        }
        let sign = (self.direction.as_ref()).map_or(1.0, |own| dot(**own, axis.direction).signum());
        Ok((self.outline.clone()).lifted(dot(*self.anchor, axis.direction), sign))
    }
}
