//! The formats that are read.

use std::fmt;

/// The format of a file that was read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Gmsh's MSH 2.2, or its predecessors 2.0 and 2.1.
    Gmsh2,
    /// Gmsh's MSH 4.1.
    Gmsh4,
    /// Medit's `.mesh`, which Mmg uses too.
    Medit,
    /// FreeFEM's own `.msh`.
    FreeFem,
    /// VTK's XML format for unstructured grids, `.vtu`.
    Vtu,
    /// VTK's legacy format, `.vtk`.
    LegacyVtk,
    /// Netgen's `.vol`, or its neutral format.
    Netgen,
    /// Abaqus's `.inp`.
    Abaqus,
    /// No file, but [`Arrays`](crate::Arrays).
    Arrays,
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Gmsh2 => "Gmsh MSH 2.2",
            Self::Gmsh4 => "Gmsh MSH 4.1",
            Self::Medit => "Medit",
            Self::FreeFem => "FreeFEM",
            Self::Vtu => "VTU",
            Self::LegacyVtk => "legacy VTK",
            Self::Netgen => "Netgen",
            Self::Abaqus => "Abaqus",
            Self::Arrays => "arrays",
        })
    }
}
