//! Why a layout was refused.

use crate::{MAX_CELLS, MeshError};

/// Why a [`Layout`](crate::Layout) could not be meshed. Parts are counted from zero.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum LayoutError {
    /// There is no region.
    #[error("there is no region to mesh")]
    Empty,
    /// A size is not a length.
    #[error("the mesh size must be a positive, finite number, not {size}")]
    Size {
        /// The size.
        size: f64,
    },
    /// A part's shape, size or range of z makes no sense.
    #[error("`{name}` cannot be meshed: {cause}")]
    Shape {
        /// The part.
        part: usize,
        /// Its name.
        name: String,
        /// What is wrong.
        cause: &'static str,
    },
    /// A polygon crosses or touches itself.
    #[error("the outline of `{name}` crosses itself at {}", place(.point))]
    SelfCrossing {
        /// The part.
        part: usize,
        /// Its name.
        name: String,
        /// Where.
        point: [f64; 2],
    },
    /// Nothing of a region is left in view.
    #[error(
        "`{name}` is covered entirely by later shapes, which lie on top: list the outer one first"
    )]
    Covered {
        /// The region's first part.
        part: usize,
        /// Its name.
        name: String,
    },
    /// An interface was asked for with a name that no region has.
    #[error("there is no region `{name}`")]
    UnknownRegion {
        /// The name.
        name: String,
    },
    /// The sizes would give more than [`MAX_CELLS`] cells.
    #[error(
        "this size would give about {cells:.1e} cells, over the limit of {MAX_CELLS}: choose a larger size"
    )]
    TooManyCells {
        /// An estimate of their number.
        cells: f64,
    },
    /// A coarse mesh would have more cells than its caller allows.
    #[error("the mesh would have more than {limit} cells")]
    OverLimit {
        /// The limit.
        limit: usize,
    },
    /// A coarse mesh was asked of a layout that is periodic or has heights.
    #[error("a coarse mesh needs a plane layout that is not periodic")]
    NotPlane,
    /// Two outlines run too close together for well-shaped cells to fit between them.
    #[error("the gap between the outlines near {} is too narrow to mesh: widen it, or close it by letting the shapes overlap", place(.point))]
    NarrowGap {
        /// Where.
        point: [f64; 2],
    },
    /// The cells do not make a valid mesh, as when they are too small for their coordinates.
    #[error(transparent)]
    Mesh(#[from] MeshError),
}

impl LayoutError {
    /// The part at fault, if there is one.
    pub fn part(&self) -> Option<usize> {
        match *self {
            Self::Shape { part, .. }
            | Self::SelfCrossing { part, .. }
            | Self::Covered { part, .. } => Some(part),
            _ => None,
        }
    }
}

fn place(point: &[f64; 2]) -> String {
    crate::vector::describe(point)
}
