//! Coordinates whose third axis is the body's.

use num_complex::Complex64;
use signfem_layers::Fields;
use signfem_mesh::Point;
use signfem_mesh::vector::{add_scaled, cross, difference, dot, norm, scaled};

/// A right-handed frame.
#[derive(Debug, Clone, Copy)]
pub struct Axes {
    pub origin: Point,
    pub units: [Point; 3],
}

/// The vector scaled to length one, if it has a direction.
pub fn unit(vector: Point) -> Option<Point> {
    let largest = vector
        .iter()
        .fold(0.0, |most: f64, part| most.max(part.abs()));
    let reduced = vector.map(|part| part / largest);
    norm(reduced)
        .is_finite()
        .then(|| scaled(norm(reduced).recip(), reduced))
}

impl Axes {
    /// About a unit `axis`, with the first unit on the side of `toward` if that has one.
    pub fn new(origin: Point, axis: Point, toward: Point) -> Self {
        let across = |vector| {
            Some(cross(axis, vector))
                .filter(|&across| norm(across) > 1e-12)
                .and_then(unit)
        };
        let second = [toward, [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]]
            .into_iter()
            .find_map(across);
        let second = second.expect("the axis cannot lie along both x and y");
        Self {
            origin,
            units: [cross(second, axis), second, axis],
        }
    }

    pub fn components(&self, vector: Point) -> Point {
        self.units.map(|unit| dot(unit, vector))
    }

    pub fn complex_components(&self, vector: [Complex64; 3]) -> [Complex64; 3] {
        self.units
            .map(|unit| (0..3).map(|i| vector[i] * unit[i]).sum())
    }

    /// The vector in space that has these components.
    pub fn vector(&self, components: [Complex64; 3]) -> [Complex64; 3] {
        [0, 1, 2].map(|axis| (0..3).map(|i| components[i] * self.units[i][axis]).sum())
    }

    pub fn fields(&self, components: Fields) -> Fields {
        Fields {
            electric: self.vector(components.electric),
            magnetic: self.vector(components.magnetic),
        }
    }

    /// The point in space that has these coordinates.
    pub fn point(&self, coordinates: Point) -> Point {
        (0..3).fold(self.origin, |sum, i| {
            add_scaled(sum, coordinates[i], self.units[i])
        })
    }

    pub fn coordinates(&self, point: Point) -> Point {
        self.components(difference(point, self.origin))
    }

    /// A point's place (r, z, 0) on the meridian, and its azimuth.
    pub fn cylindrical(&self, point: Point) -> (Point, f64) {
        let [x, y, z] = self.coordinates(point);
        let (radius, rounding) = (
            x.hypot(y),
            1e-12 * norm(add_scaled(point, 1.0, self.origin)),
        );
        (
            [if radius > rounding { radius } else { 0.0 }, z, 0.0],
            y.atan2(x),
        )
    }
}
