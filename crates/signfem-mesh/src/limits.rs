//! The limits on a mesh's size, and on the angles that the mesher makes.

/// The most cells that a mesh may have.
pub const MAX_CELLS: usize = 50_000_000;

/// No angle is smaller, unless the outline forces it.
pub(crate) const LEAST_ANGLE: f64 = 20.0_f64.to_radians();
