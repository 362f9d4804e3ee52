//! Telling formats apart by their content.

use crate::error::Parsed;
use crate::netgen::neutral::is_neutral;
use crate::other_formats::{begins, head, identify, nastran};
use crate::scan::Cursor;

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
