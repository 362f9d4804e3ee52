//! The shapes that a layout is made of.

use std::f64::consts::TAU;

use super::curve::{Conic, Curve, turn};
use super::rounding::rounded;
use crate::Point;
use crate::vector::bounding_box;

/// A rectangle whose sides follow the axes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Rectangle {
    from: [f64; 2],
    to: [f64; 2],
}

/// A disc.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Circle(Ellipse);

/// An ellipse whose axes follow x and y.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Ellipse {
    center: [f64; 2],
    radii: [f64; 2],
}

/// The part of a disc between two radii.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Sector {
    disc: Ellipse,
    degrees: [f64; 2],
}

/// A polygon that does not cross itself.
#[derive(Debug, Clone, PartialEq)]
pub struct Polygon {
    corners: Vec<[f64; 2]>,
    rounding: f64,
}

impl Rectangle {
    /// The rectangle with these two opposite corners.
    pub fn new(from: [f64; 2], to: [f64; 2]) -> Rectangle {
        Rectangle { from, to }
    }
}

impl Circle {
    /// The disc with this centre and radius.
    pub fn new(center: [f64; 2], radius: f64) -> Circle {
        Circle(Ellipse::new(center, [radius; 2]))
    }
}

impl Ellipse {
    /// The ellipse with these semi-axes along x and y.
    pub fn new(center: [f64; 2], radii: [f64; 2]) -> Ellipse {
        Ellipse { center, radii }
    }
}

impl Sector {
    /// The sector that runs anticlockwise from one angle to a greater one, measured from the x axis.
    pub fn new(center: [f64; 2], radius: f64, degrees: [f64; 2]) -> Sector {
        Sector {
            disc: Ellipse::new(center, [radius; 2]),
            degrees,
        }
    }
}

impl Polygon {
    /// The polygon with these corners, in either direction. The first may be repeated at the end.
    pub fn new(corners: impl Into<Vec<[f64; 2]>>) -> Polygon {
        Polygon {
            corners: corners.into(),
            rounding: 0.0,
        }
    }

    /// With an arc of this radius in place of each corner.
    #[must_use]
    pub fn rounded(self, radius: f64) -> Polygon {
        Polygon {
            rounding: radius,
            ..self
        }
    }
}

/// Any of the shapes, by `From`. It is checked when its layout is meshed.
#[derive(Debug, Clone, PartialEq)]
pub struct Shape(Kind);

#[derive(Debug, Clone, PartialEq)]
enum Kind {
    Polygon(Polygon),
    Ellipse(Ellipse),
    Sector(Sector),
}

impl From<Rectangle> for Shape {
    fn from(Rectangle { from, to }: Rectangle) -> Shape {
        Polygon::new([from, [to[0], from[1]], to, [from[0], to[1]]]).into()
    }
}

impl From<Circle> for Shape {
    fn from(circle: Circle) -> Shape {
        circle.0.into()
    }
}

impl From<Ellipse> for Shape {
    fn from(ellipse: Ellipse) -> Shape {
        Shape(Kind::Ellipse(ellipse))
    }
}

impl From<Sector> for Shape {
    fn from(sector: Sector) -> Shape {
        let is_whole = (sector.degrees[1] - sector.degrees[0] - 360.0).abs() < 1e-5;
        if is_whole {
            sector.disc.into()
        } else {
            Shape(Kind::Sector(sector))
        }
    }
}

impl From<Polygon> for Shape {
    fn from(polygon: Polygon) -> Shape {
        Shape(Kind::Polygon(polygon))
    }
}

pub(super) const NO_AREA: &str = "it has no area, or next to none beside the other shapes";

impl Shape {
    /// The lowest and the highest corner of the box around it; `None` if the shape makes no sense.
    pub fn bounds(&self) -> Option<[[f64; 2]; 2]> {
        self.check().ok()?;
        let corners = bounding_box(self.curves(1.0).iter().flat_map(Curve::extremes));
        Some(corners.map(|[x, y, _]| [x, y]))
    }

    pub(super) fn check(&self) -> Result<(), &'static str> {
        let finite = |numbers: &[f64]| match numbers {
            _ if !numbers.iter().all(|x| x.is_finite()) => {
                Err("its shape has a number that is not finite")
            }
            _ if numbers.iter().any(|x| x.abs() > 1e40) => {
                Err("its shape has a number beyond 1e40")
            }
            _ => Ok(()),
        };
        let disc = |Ellipse { center, radii }: Ellipse| {
            finite(&[center, radii].concat())?;
            if radii[0] > 0.0 && radii[1] > 0.0 {
                Ok(())
            } else {
                Err("a radius must be positive")
            }
        };
        match self.0 {
            Kind::Polygon(Polygon { ref corners, .. }) if corners.len() < 3 => {
                Err("a polygon needs three corners or more")
            }
            Kind::Polygon(Polygon {
                ref corners,
                rounding,
            }) => {
                finite(&[corners.as_flattened(), &[rounding]].concat())?;
                let points: Vec<Point> = corners.iter().map(|&[x, y]| [x, y, 0.0]).collect();
                let fits =
                    rounding == 0.0 || (rounding > 0.0 && rounded(&points, rounding).is_some());
                fits.then_some(())
                    .ok_or("its rounding is negative, or too large for its sides")
            }
            Kind::Ellipse(ellipse) => disc(ellipse),
            Kind::Sector(Sector {
                degrees: [from, to],
                ..
            }) if !(to > from && to - from < 360.0) => {
                Err("a sector's second angle must exceed its first, by at most 360 degrees")
            }
            Kind::Sector(sector) => disc(sector.disc),
        }
    }

    /// The outline, anticlockwise, in multiples of `unit`.
    pub(super) fn curves(&self, unit: f64) -> Vec<Curve> {
        let point = |[x, y]: [f64; 2]| [x / unit, y / unit, 0.0];
        let conic = |Ellipse { center, radii }| Conic {
            center: point(center),
            radii: radii.map(|r| r / unit),
        };
        match self.0 {
            Kind::Ellipse(ellipse) => vec![Curve::Arc(conic(ellipse), [0.0, TAU])],
            Kind::Sector(Sector {
                disc,
                degrees: [from, to],
            }) => {
                let start = from.rem_euclid(360.0);
                let arc = Curve::Arc(
                    conic(disc),
                    [start, start + (to - from)].map(f64::to_radians),
                );
                let center = point(disc.center);
                vec![
                    Curve::Line([center, arc.point(0.0)]),
                    arc,
                    Curve::Line([arc.point(1.0), center]),
                ]
            }
            Kind::Polygon(Polygon {
                ref corners,
                rounding,
            }) => {
                let mut corners: Vec<Point> = corners.iter().copied().map(point).collect();
                if corners
                    .windows(2)
                    .map(|pair| turn(corners[0], pair[0], pair[1]))
                    .sum::<f64>()
                    < 0.0
                {
                    corners.reverse();
                }
                if rounding > 0.0 {
                    return rounded(&corners, rounding / unit).unwrap_or_default();
                }
                let next = corners.iter().cycle().skip(1);
                corners
                    .iter()
                    .zip(next)
                    .map(|(&from, &to)| Curve::Line([from, to]))
                    .collect()
            }
        }
    }
}
