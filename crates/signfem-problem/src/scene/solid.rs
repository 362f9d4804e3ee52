//! Shapes as they were described and placed.

use crate::origin::Result;
use crate::{Located, Shape};

type Place = Located<[f64; 3]>;

#[derive(Clone, Debug)]
pub(crate) enum Form {
    /// In the plane.
    Outline(Shape),
    Solid(Solid),
}

#[derive(Clone, Debug)]
pub(crate) enum Solid {
    Sphere {
        center: Place,
        radius: f64,
    },
    /// The radii across its axis and along it.
    Spheroid {
        center: Place,
        radii: [f64; 2],
    },
    /// The radii of the ring and of the tube.
    Torus {
        center: Place,
        radii: [f64; 2],
    },
    /// Between the centres of its caps.
    Capsule {
        ends: [Place; 2],
        radius: f64,
    },
    /// A cone or a cylinder, with a radius at each end.
    Frustum {
        ends: [Place; 2],
        radii: [f64; 2],
        rounding: f64,
    },
    /// An outline in (r, z).
    Revolved(Shape),
}

/// As a problem has them: a solid by its meridian.
pub(crate) fn flattened(forms: &[Located<Form>]) -> Result<Vec<Located<Shape>>> {
    let shape = |form: &Located<Form>| {
        Ok(form.origin.holds(match &form.value {
            Form::Outline(outline) => outline.clone(),
            Form::Solid(solid) => Shape::Revolved(solid.meridian()?.into()),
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
    /// Its section through the z axis, on both sides of that.
    fn meridian(&self) -> Result<Shape> {
        let heights = |[from, to]: &[Place; 2]| Ok([height(from)?, height(to)?]);
        let frustum = |[from, to]: [f64; 2], [first, second]: [f64; 2], rounding: f64| {
            let mut corners = vec![[-first, from], [first, from], [second, to], [-second, to]];
            corners.dedup();
            polygon(corners, rounding)
        };
        Ok(match *self {
            Self::Sphere { ref center, radius } => Shape::Circle {
                center: [0.0, height(center)?],
                radius,
            },
            Self::Spheroid { ref center, radii } => Shape::Ellipse {
                center: [0.0, height(center)?],
                radii,
            },
            Self::Torus {
                ref center,
                radii: [ring, tube],
            } => Shape::Circle {
                center: [ring, height(center)?],
                radius: tube,
            },
            Self::Capsule { ref ends, radius } => {
                let [from, to] = heights(ends)?;
                frustum(
                    [from.min(to) - radius, from.max(to) + radius],
                    [radius; 2],
                    radius,
                )
            }
            Self::Frustum {
                ref ends,
                radii,
                rounding,
            } => frustum(heights(ends)?, radii, rounding),
            Self::Revolved(ref outline) => outline.clone(),
        })
    }
}

/// The z of a point that must lie on the axis.
fn height(place: &Place) -> Result<f64> {
    let [x, y, z] = place.value;
    (x.hypot(y) <= 1e-12 * z.abs()).then_some(z).ok_or_else(|| {
        place.origin.error(
            "solids lie on the z axis, so x and y must be 0 here; turn the field, not the particle. For particles \
             with no common axis, make a 3D mesh that holds some of the host, as with Gmsh, and name it as `file` under [mesh]",
        )
    })
}
