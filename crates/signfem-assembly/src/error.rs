//! What can go wrong in assembly.

use signfem_mesh::Point;

/// Why a term could not be assembled.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum AssemblyError {
    /// A given function is infinite or not a number.
    #[error("a value is not finite at {point:?}, in region {region}")]
    NotFinite {
        /// The region's index in the mesh.
        region: usize,
        /// Where it was evaluated.
        point: Point,
    },
}
