//! Places in space and in a cell.

/// A point or a vector. The third coordinate is zero in 2D.
pub type Point = [f64; 3];

/// Barycentric coordinates λ in a cell. The last is zero in 2D.
///
/// The reference coordinates are ξᵢ = λᵢ₊₁.
pub type Barycentric = [f64; 4];
