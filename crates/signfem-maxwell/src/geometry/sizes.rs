//! The edge length that is wanted at each point.

use signfem_mesh::Point;
use signfem_mesh::vector::distance;

/// How fast cells grow away from small ones, and into the absorber: to about twice their neighbour's size.
pub const GROWTH: f64 = 0.7;

/// A disc in which cells are to be small.
#[derive(Debug, Clone, Copy)]
pub struct Spot {
    pub center: Point,
    pub radius: f64,
    pub size: f64,
}

impl Spot {
    pub fn at(center: Point, size: f64) -> Self {
        Self {
            center,
            radius: 0.0,
            size,
        }
    }

    pub fn size_at(&self, point: Point) -> f64 {
        self.size + GROWTH * (distance(point, self.center) - self.radius).max(0.0)
    }
}
