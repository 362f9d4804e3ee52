//! Why a mesh was refused.

use crate::MAX_CELLS;
use crate::vector::describe_to;

/// Why a mesh could not be built or refined. Cells and vertices are counted from zero.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum MeshError {
    /// The dimension is neither 2 nor 3.
    #[error("a mesh has dimension 2 or 3, not {0}")]
    Dimension(usize),
    /// There are no cells.
    #[error("the mesh has no cells")]
    Empty,
    /// The list of cells ends in the middle of one.
    #[error("the last cell has too few vertices")]
    IncompleteCell,
    /// There are, or would be, more than [`MAX_CELLS`] cells.
    #[error("a mesh of {cells} cells is over the limit of {MAX_CELLS}")]
    TooManyCells {
        /// Their number.
        cells: usize,
    },
    /// A coordinate is infinite or not a number.
    #[error("vertex {vertex} has a coordinate that is not a finite number")]
    NotFinite {
        /// The vertex.
        vertex: usize,
    },
    /// A vertex of a 2D mesh has z ≠ 0.
    #[error("vertex {vertex} of a 2D mesh is not in the plane z = 0")]
    OutOfPlane {
        /// The vertex.
        vertex: usize,
    },
    /// A vertex belongs to no cell.
    #[error("vertex {vertex} belongs to no cell")]
    UnusedVertex {
        /// The vertex.
        vertex: usize,
    },
    /// A cell names a vertex that does not exist.
    #[error("cell {cell} uses vertex {vertex}, which does not exist")]
    MissingVertex {
        /// The cell.
        cell: usize,
        /// The vertex.
        vertex: usize,
    },
    /// A cell has no area or volume, to rounding.
    #[error("cell {cell} is flat")]
    FlatCell {
        /// The cell.
        cell: usize,
    },
    /// Two cells have the same vertices.
    #[error("cell {cell} repeats cell {other}")]
    DuplicateCell {
        /// The later cell.
        cell: usize,
        /// The earlier cell.
        other: usize,
    },
    /// Two cells lie on the same side of a facet that they share.
    #[error("cells {other} and {cell} overlap: they lie on the same side of a facet")]
    OverlappingCells {
        /// The later cell.
        cell: usize,
        /// The earlier cell.
        other: usize,
    },
    /// A cell's curved edges turn it inside out.
    #[error("curved cell {cell} is inverted")]
    InvertedCell {
        /// The cell.
        cell: usize,
    },
    /// The list of the cells' regions has the wrong length.
    #[error("{regions} region numbers were given for {cells} cells")]
    RegionCount {
        /// The length of the list.
        regions: usize,
        /// The number of cells.
        cells: usize,
    },
    /// A cell's region has no name.
    #[error("cell {cell} is in region {region}, which has no name")]
    MissingRegion {
        /// The cell.
        cell: usize,
        /// Its region.
        region: usize,
    },
    /// A cell that does not exist was marked for refinement.
    #[error("cell {cell} is marked, but does not exist")]
    MissingCell {
        /// The cell.
        cell: usize,
    },
    /// A mesh that is to be revolved is not plane, or crosses its axis.
    #[error("only a 2D mesh of x ≥ 0 can be revolved")]
    NotMeridian,
    /// It cannot be continued along rays.
    #[error("the mesh is not plane, or the middle of its box does not see all of its boundary")]
    NotStarShaped,
    /// A vertex on a face of a lattice's cell has no partner on the opposite face.
    #[error(
        "the node at {} has no partner on the opposite face, along {}: a periodic mesh needs matching faces",
        place(.point), AXES[*.axis]
    )]
    UnmatchedVertex {
        /// Its coordinates.
        point: Vec<f64>,
        /// The axis that is normal to the face.
        axis: usize,
    },
    /// The vertices on opposite faces match, but are joined or curved differently.
    #[error(
        "the facet with nodes at {} has no partner of the same shape on the opposite face, along {}: a periodic mesh needs matching faces",
        .corners.iter().map(|corner| place(corner)).collect::<Vec<_>>().join(", "), AXES[*.axis]
    )]
    UnmatchedFacet {
        /// The coordinates of its vertices.
        corners: Vec<Vec<f64>>,
        /// The axis that is normal to the face.
        axis: usize,
    },
    /// No facet joins a lattice's cell to the next along an axis.
    #[error(
        "nothing joins the periodic cell to its neighbours along {}: the cell must be a box, with material on both of these faces",
        AXES[*.axis]
    )]
    DetachedCell {
        /// The axis.
        axis: usize,
    },
    /// A mesh was to be both revolved and periodic.
    #[error("a solid of revolution cannot be the cell of a lattice")]
    RevolvedLattice,
}

const AXES: [&str; 3] = ["x", "y", "z"];

/// With enough digits to show a mismatch just over the tolerance.
fn place(point: &[f64]) -> String {
    describe_to(point, 9, 0.0)
}
