//! Why a file is refused, and where.

use std::fmt;
use std::path::PathBuf;

use signfem_mesh::vector::{describe_to, norm};
use signfem_mesh::{MeshError, Point};

use crate::TextError;

/// A mesh file that cannot be read. Its message names the file, the place and the cause.
#[derive(Debug, thiserror::Error)]
#[error("{}{}: {cause}", path.display(), place.map_or(String::new(), |place| format!(", {place}")))]
#[non_exhaustive]
pub struct ReadError {
    /// The file.
    pub path: PathBuf,
    /// Where in the file, unless the cause concerns all of it.
    pub place: Option<Place>,
    /// What is wrong.
    pub cause: Box<Cause>,
}

/// A place in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// A line of a text file, counted from 1.
    Line(usize),
    /// An offset in a binary file, counted from 0.
    Byte(usize),
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(line) => write!(f, "line {line}"),
            Self::Byte(offset) => write!(f, "byte {offset}"),
        }
    }
}

/// What is wrong with a mesh file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// The system cannot read it.
    #[error("cannot be read: {0}")]
    Unreadable(std::io::Error),
    /// It is broken UTF-16 or UTF-32.
    #[error(transparent)]
    Encoding(TextError),
    /// It holds nothing but white space.
    #[error("the file is empty")]
    Empty,
    /// It is in another format or version.
    #[error(
        "this is {format}; the formats read are Gmsh MSH 2.2 and 4.1, VTK unstructured grids (.vtu, .vtk), Netgen .vol, Abaqus .inp, Medit .mesh and FreeFEM .msh. {remedy}"
    )]
    OtherFormat {
        /// What it seems to be.
        format: String,
        /// How to convert it.
        remedy: &'static str,
    },
    /// It ends too early.
    #[error("the file is truncated: it ends where {expected} should be")]
    Truncated {
        /// What should have come next.
        expected: String,
    },
    /// It holds something else than the format prescribes.
    #[error("expected {expected}, found {found}")]
    Syntax {
        /// What should be there.
        expected: String,
        /// What is there.
        found: String,
    },
    /// A header announces more entries than the rest of the file has bytes.
    #[error(
        "the header announces {count} {what}, which the rest of the file cannot hold: the count is wrong or the file is truncated"
    )]
    ImpossibleCount {
        /// The announced number.
        count: u64,
        /// What is counted.
        what: &'static str,
    },
    /// It is larger than [`MAX_ENTRIES`](crate::MAX_ENTRIES) allows.
    #[error("{count} {what} are more than the limit of {}", crate::MAX_ENTRIES)]
    TooLarge {
        /// The announced number.
        count: u64,
        /// What is counted.
        what: &'static str,
    },
    /// An element uses a node that the file does not define.
    #[error("this element uses node {0}, which the file does not define")]
    MissingNode(u64),
    /// Two different points have one tag.
    #[error("node {0} is defined twice, at different points")]
    RepeatedNode(u64),
    /// It has elements other than lines, triangles, quadrilaterals and tetrahedra of order 1 or 2.
    #[error("the mesh has {kind}, which cannot be used. {remedy}")]
    OtherElements {
        /// The kind of element.
        kind: String,
        /// How to avoid them.
        remedy: &'static str,
    },
    /// It uses a part of its format that is not read, and that the mesh depends on.
    #[error("{feature} cannot be read. {remedy}")]
    Unsupported {
        /// What it uses.
        feature: String,
        /// How to do without.
        remedy: &'static str,
    },
    /// It would take memory out of all proportion to its size.
    #[error("{what} would expand to far more than a file of this size can hold. {remedy}")]
    Expands {
        /// What expands.
        what: &'static str,
        /// What to do if the file is sound.
        remedy: &'static str,
    },
    /// Several cell arrays could hold the regions.
    #[error("the cell arrays {} could each hold the regions, and they differ. Name the right one \"region\", or leave the others out", Names(.0))]
    AmbiguousRegions(Vec<String>),
    /// It holds only one partition of a mesh.
    #[error(
        "the file holds only one of the mesh's {total} partitions; save them as one file (Mesh.PartitionSplitMeshFiles = 0)"
    )]
    OnePartition {
        /// How many there are.
        total: u64,
    },
    /// It has nothing to solve on.
    #[error(
        "the file has no triangles, quadrilaterals or tetrahedra. In Gmsh, mesh with -2 or -3 and put the surfaces or volumes in physical groups: once there is any group, only groups are saved"
    )]
    NoCells,
    /// Its triangles form a surface in space.
    #[error("the file has no tetrahedra, and its triangles do not lie in one plane: the node at {} is off it. For a solid, mesh the volume (gmsh -3) and put it in a physical group", Coordinates(.0, 3))]
    NotPlane(Point),
    /// Two regions touch or overlap, and their nodes do not match.
    #[error("the regions \"{}\" and \"{}\" touch or overlap near {} without matching nodes. Mesh them together, so that they share their interface (in Gmsh: BooleanFragments or Coherence)", regions[0], regions[1], Coordinates(point, *dimension))]
    Unmatched {
        /// Their names.
        regions: [String; 2],
        /// A point where they meet.
        point: Point,
        /// The mesh's dimension.
        dimension: usize,
    },
    /// Cells of one region cover the same place.
    #[error("the region \"{region}\" covers the place near {} twice. Mesh its parts together (in Gmsh: BooleanFragments)", Coordinates(point, *dimension))]
    Overlap {
        /// Its name.
        region: String,
        /// A point that is covered twice.
        point: Point,
        /// The mesh's dimension.
        dimension: usize,
    },
    /// A cell has no area or volume.
    #[error("the cell at {} is flat: it has no {}", Coordinates(point, *dimension), if *dimension == 2 { "area" } else { "volume" })]
    FlatCell {
        /// Its centre.
        point: Point,
        /// The mesh's dimension.
        dimension: usize,
    },
    /// A second-order cell is turned inside out by its curved edges, and straightening does not end that.
    #[error("the curved cell at {} is inverted. Refine the mesh there, or untangle it (in Gmsh: Mesh.HighOrderOptimize = 1)", Coordinates(point, *dimension))]
    InvertedCell {
        /// Its centre.
        point: Point,
        /// The mesh's dimension.
        dimension: usize,
    },
    /// A cell lies on top of its neighbour.
    #[error("the cell at {} overlaps a neighbour: the mesh is folded, or meshed twice there", Coordinates(point, *dimension))]
    FoldedCell {
        /// Its centre.
        point: Point,
        /// The mesh's dimension.
        dimension: usize,
    },
    /// The cells do not form a mesh for another reason, such as their number.
    #[error(transparent)]
    Invalid(MeshError),
}

/// The first few coordinates of a point, to six digits.
pub(crate) struct Coordinates<'a>(pub &'a Point, pub usize);

impl fmt::Display for Coordinates<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&describe_to(&self.0[..self.1], 6, 1e-7 * norm(*self.0)))
    }
}

/// The first few of some names, in quotes.
pub(crate) struct Names<'a>(pub &'a [String]);

impl fmt::Display for Names<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 8;
        let shown = self.0.iter().take(SHOWN).map(|name| format!("{name:?}"));
        f.write_str(&Vec::from_iter(shown).join(", "))?;
        match self.0.len().saturating_sub(SHOWN) {
            0 => Ok(()),
            more => write!(f, " and {more} more"),
        }
    }
}

/// A cause with its byte offset, before the file's name and the line are worked out.
#[derive(Debug)]
pub(crate) struct Failure {
    pub offset: Option<usize>,
    pub cause: Cause,
}

/// Boxed, so that the result of reading one number stays small.
pub(crate) type Parsed<T> = Result<T, Box<Failure>>;

impl Cause {
    #[cold]
    pub(crate) fn syntax(expected: impl Into<String>, found: impl ToString) -> Self {
        Self::Syntax {
            expected: expected.into(),
            found: found.to_string(),
        }
    }

    #[cold]
    pub(crate) fn at(self, offset: impl Into<Option<usize>>) -> Box<Failure> {
        Box::new(Failure {
            offset: offset.into(),
            cause: self,
        })
    }
}

impl From<Cause> for Box<Failure> {
    fn from(cause: Cause) -> Self {
        cause.at(None)
    }
}
