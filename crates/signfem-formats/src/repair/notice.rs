//! What the user is told of a repair.

use std::fmt;

use signfem_mesh::Point;

use crate::error::{Coordinates, Names};

/// A change to a mesh, or a doubt about it, that its user should hear of.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Repair {
    /// Regions that were meshed apart have been joined at their coincident nodes.
    Merged {
        /// How many nodes were removed.
        nodes: usize,
        /// The names of two of the regions.
        regions: [String; 2],
    },
    /// The mesh lay in a plane other than z = constant, and has been turned into the plane z = 0.
    Turned {
        /// The directions in the file that are now x and y.
        axes: [Point; 2],
    },
    /// Parts of one region touch without being joined, in a way that is rarely meant. Nothing was changed.
    Slit {
        /// The region's name.
        region: String,
        /// A point where they touch.
        point: Point,
        /// The mesh's dimension.
        dimension: usize,
    },
    /// The file names groups of cells but puts no cell in any, so the entities' numbers stand in.
    GroupsLost,
    /// All elements of an MSH 2.2 file are in one partition. That format does not say how many there are.
    OnePartition,
    /// Curved cells that were turned inside out have been given straight edges.
    Straightened {
        /// How many.
        cells: usize,
        /// The centre of the first.
        point: Point,
        /// The mesh's dimension.
        dimension: usize,
    },
    /// Several cell arrays could hold the regions, and one was chosen by its name.
    ArrayChosen {
        /// The one that was used.
        name: String,
        /// Those that differ from it.
        others: Vec<String>,
    },
    /// An MSH file has no regions but perhaps in `$ElementData`, which cannot be used.
    DataIgnored {
        /// Why not.
        reason: String,
    },
    /// A Netgen file stores curves in a form that is not read, so its cells are straight.
    CurvesLost,
    /// An Abaqus file, whose end is not marked, has many nodes that no element uses.
    SpareNodes {
        /// How many.
        nodes: usize,
    },
    /// An Abaqus file has axisymmetric elements, which are taken as plane.
    Axisymmetric,
    /// Each cell had points of its own, as in files written for viewing. Coincident ones have been merged.
    CellsJoined {
        /// How many nodes were removed.
        nodes: usize,
    },
    /// Gmsh's VTK file has both 1 and −1, which stands for no group and for the group 1 reversed.
    SignInDoubt {
        /// Whether −1 was taken as the group 1.
        is_reversed: bool,
    },
}

impl fmt::Display for Repair {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Merged { nodes, regions: [a, b] } => write!(
                f,
                "regions were meshed apart (\"{a}\" and \"{b}\"): {nodes} coincident nodes were merged to join them"
            ),
            Self::Turned { axes: [x, y] } => write!(
                f,
                "the mesh lies in a plane other than z = constant: x now runs along {} and y along {}",
                Coordinates(x, 3),
                Coordinates(y, 3)
            ),
            Self::Slit { region, point, dimension } => write!(
                f,
                "parts of the region \"{region}\" touch near {} without sharing their nodes: this is kept as a slit, with a boundary on both sides",
                Coordinates(point, *dimension)
            ),
            Self::Straightened { cells, point, dimension } => write!(
                f,
                "tangled curved cells were straightened ({cells} in all, the first at {}), so the shape is coarser there than the estimates allow for. Refine the mesh there, or untangle it (in Gmsh: Mesh.HighOrderOptimize = 1)",
                Coordinates(point, *dimension)
            ),
            Self::ArrayChosen { name, others } => write!(
                f,
                "the regions are taken from the cell array {name:?}, not from {}; to use another, name it \"region\"",
                Names(others)
            ),
            Self::DataIgnored { reason } => write!(
                f,
                "all cells are in the group 0, since $ElementData gives no regions: {reason}"
            ),
            Self::CellsJoined { nodes } => write!(
                f,
                "the mesh's cells each have their own points: {nodes} coincident nodes were merged to join them, which closes any slit"
            ),
            Self::SignInDoubt { is_reversed } => write!(
                f,
                "in Gmsh's VTK files, -1 stands both for no physical group and for a reversed part of the group 1: it is {}. Save the mesh as MSH to leave no doubt",
                if *is_reversed { "taken as the group 1" } else { "kept as a group of its own" }
            ),
            Self::CurvesLost => f.write_str(
                "the curves that Netgen's Curve() adds are not read, so the cells are straight; call SecondOrder() instead before saving",
            ),
            Self::SpareNodes { nodes } => write!(
                f,
                "{nodes} nodes of the mesh file belong to no element, so it may have been cut short and be only a part of the mesh"
            ),
            Self::Axisymmetric => f.write_str(
                "the mesh file's elements are of an axisymmetric type, but a 2D mesh is solved as a plane cross-section, not as a solid of revolution",
            ),
            Self::OnePartition => f.write_str(
                "the mesh file holds a single partition, so it may be only a part of the mesh; save all partitions as one file (Mesh.PartitionSplitMeshFiles = 0)",
            ),
            Self::GroupsLost => f.write_str(
                "the mesh file names groups but puts no cell in them, as Mesh.SaveAll does in MSH 2.2: the entities' numbers are used instead",
            ),
        }
    }
}
