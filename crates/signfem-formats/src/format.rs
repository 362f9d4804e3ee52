//! Telling formats apart by their content.

use std::fmt;

use crate::error::Parsed;
use crate::netgen::neutral::is_neutral;
use crate::other_formats::{begins, head, identify, nastran};
use crate::scan::Cursor;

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

/// Which parser a file is for.
pub(crate) enum Family {
    Gmsh,
    Medit,
    FreeFem,
    VtkXml,
    VtkLegacy,
    Netgen,
    NetgenNeutral,
    Abaqus,
}

pub(crate) fn detect(bytes: &[u8]) -> Parsed<Family> {
    let start = bytes.trim_ascii_start();
    if begins(start, b"# vtk DataFile") {
        return Ok(Family::VtkLegacy);
    }
    let mut cursor = Cursor::new(bytes);
    let first = cursor.peek();
    if first.len() > 1 && first[0] == b'$' && first != b"$NOD" {
        return nastran(bytes).map_or(Ok(Family::Gmsh), |cause| Err(cause.into()));
    }
    if begins(first, b"MeshVersion") || begins(first, b"Dimension") {
        return Ok(Family::Medit);
    }
    if first.eq_ignore_ascii_case(b"mesh3d") {
        return Ok(Family::Netgen);
    }
    if begins(first, b"*") {
        return Ok(Family::Abaqus);
    }
    if begins(first, b"<") && memchr::memmem::find(head(start), b"<VTKFile").is_some() {
        return Ok(Family::VtkXml);
    }
    if cursor.words_in_line() == 3 && (0..3).all(|_| cursor.unsigned("a count").is_ok()) {
        return Ok(Family::FreeFem);
    }
    if is_neutral(bytes) {
        return Ok(Family::NetgenNeutral);
    }
    Err(identify(bytes).into())
}
