//! Solids that share an axis.

use signfem_mesh::vector::{add_scaled, dot};
use signfem_mesh::{Circle, Ellipse, Point, Rectangle, Shape};

use super::axes::{Axes, unit};
use crate::error::{MaxwellError, require};

/// Solids of revolution about one axis, in named regions. Later solids lie on top of earlier ones, and all on top of the layers.
///
/// Regions are numbered in the order of their first mention. Heights are measured along the axis, from its
/// point that is nearest to the origin.
#[derive(Debug, Clone)]
pub struct Body {
    pub(crate) names: Vec<String>,
    /// Each shape of the meridian, with its region.
    pub(crate) shapes: Vec<(usize, Shape)>,
    through: Point,
    axis: Point,
}

impl Default for Body {
    fn default() -> Self {
        Self::about([0.0; 3], [0.0, 0.0, 1.0])
    }
}

impl Body {
    /// No solids yet, about the z axis.
    pub fn new() -> Self {
        Self::default()
    }

    /// No solids yet, about the line `through` a point in this `direction`. Over layers that must be +z.
    pub fn about(through: Point, direction: Point) -> Self {
        Self {
            names: Vec::new(),
            shapes: Vec::new(),
            through,
            axis: direction,
        }
    }

    /// Adds what a shape of the (r, z) plane sweeps out. Its part at r < 0 is ignored.
    #[must_use]
    pub fn solid(mut self, name: &str, meridian: impl Into<Shape>) -> Self {
        let region = self
            .names
            .iter()
            .position(|known| known == name)
            .unwrap_or_else(|| {
                self.names.push(name.to_owned());
                self.names.len() - 1
            });
        self.shapes.push((region, meridian.into()));
        self
    }

    /// Adds a sphere whose centre is at this `height`.
    #[must_use]
    pub fn sphere(self, name: &str, height: f64, radius: f64) -> Self {
        self.solid(name, Circle::new([0.0, height], radius))
    }

    /// Adds a spheroid with its `radii` across the axis and along it.
    #[must_use]
    pub fn spheroid(self, name: &str, height: f64, radii: [f64; 2]) -> Self {
        self.solid(name, Ellipse::new([0.0, height], radii))
    }

    /// Adds a cylinder between two `heights`.
    #[must_use]
    pub fn cylinder(self, name: &str, heights: [f64; 2], radius: f64) -> Self {
        self.solid(
            name,
            Rectangle::new([0.0, heights[0]], [radius, heights[1]]),
        )
    }

    /// Adds a cylinder with round caps, whose centres are at these `heights`.
    #[must_use]
    pub fn capsule(self, name: &str, heights: [f64; 2], radius: f64) -> Self {
        self.cylinder(name, heights, radius)
            .sphere(name, heights[0], radius)
            .sphere(name, heights[1], radius)
    }

    /// The regions' names.
    pub fn region_names(&self) -> &[String] {
        &self.names
    }

    /// The same solids about the z axis.
    pub(crate) fn upright(&self) -> Self {
        Self {
            names: self.names.clone(),
            shapes: self.shapes.clone(),
            ..Self::default()
        }
    }

    pub(crate) fn region(&self, name: &str) -> Result<usize, MaxwellError> {
        (self.names.iter().position(|known| known == name))
            .ok_or_else(|| MaxwellError::UnknownRegion(name.to_owned()))
    }

    /// Its frame, with the first unit on the side of `toward`.
    pub(crate) fn axes(&self, toward: Point) -> Result<Axes, MaxwellError> {
        require(
            self.through.iter().all(|x| x.is_finite()),
            "the axis's point",
            "finite",
        )?;
        let axis = direction(self.axis, "the axis")?;
        Ok(Axes::new(
            add_scaled(self.through, -dot(self.through, axis), axis),
            axis,
            toward,
        ))
    }

    /// The greatest distance of its shapes from the axis.
    pub(crate) fn radius(&self) -> f64 {
        (self.shapes.iter().filter_map(|(_, shape)| shape.bounds()))
            .fold(0.0, |most, [_, high]| high[0].max(most))
    }

    /// The lowest and the highest corner of each shape's box.
    pub(crate) fn corners(&self) -> Result<Vec<Point>, MaxwellError> {
        let mut corners = Vec::new();
        for (region, shape) in &self.shapes {
            let bounds = shape
                .bounds()
                .filter(|[low, high]| high[0] > low[0].max(0.0) && high[1] > low[1]);
            let bounds = bounds.ok_or_else(|| MaxwellError::Shape(self.names[*region].clone()))?;
            corners.extend(bounds.map(|[r, z]| [r.max(0.0), z, 0.0]));
        }
        Ok(corners)
    }
}

pub fn direction(vector: Point, name: &'static str) -> Result<Point, MaxwellError> {
    unit(vector).ok_or(MaxwellError::Value {
        name,
        expected: "a finite vector that is not zero",
    })
}
