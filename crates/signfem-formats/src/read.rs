//! Reading a mesh file, by the reader of its format.

use std::path::Path;

use crate::build::build;
use crate::detect::{Family, detect};
use crate::error::{Failure, Parsed};
use crate::gzip::unpacked;
use crate::load::load;
use crate::scan::Cursor;
use crate::text::{line_at, narrowed};
use crate::{
    Cause, MeshFile, Place, ReadError, abaqus, freefem, gmsh, medit, netgen, other_formats, vtk,
};

/// Reads the mesh file at `path`, in whichever [`Format`](crate::Format) it is. It may be packed by gzip.
pub fn read(path: impl AsRef<Path>) -> Result<MeshFile, ReadError> {
    let path = path.as_ref();
    let bytes = load(path).map_err(|error| refusal(path, None, Cause::Unreadable(error)))?;
    parse(path, &bytes)
}

/// Reads a mesh file from memory. `path` only names it in messages.
pub fn parse(path: impl AsRef<Path>, bytes: &[u8]) -> Result<MeshFile, ReadError> {
    let path = path.as_ref();
    let stored_length = bytes.len();
    let bytes = unpacked(bytes).map_err(|cause| refusal(path, None, cause))?;
    let bytes = narrowed(&bytes).map_err(|error| refusal(path, None, Cause::Encoding(error)))?;
    let mut cursor = Cursor::new(&bytes);
    read_any(path, &bytes, stored_length, &mut cursor).map_err(|failure| {
        let Failure { offset, cause } = *failure;
        let place = offset.map(|offset| match cursor.binary {
            Some(_) => Place::Byte(offset),
            None => Place::Line(line_at(&bytes, offset)),
        });
        refusal(path, place, cause)
    })
}

fn read_any(
    path: &Path,
    bytes: &[u8],
    stored_length: usize,
    cursor: &mut Cursor,
) -> Parsed<MeshFile> {
    let contents = match detect(bytes)? {
        Family::Gmsh => gmsh::parse(cursor)?,
        Family::Medit => medit::parse(cursor)?,
        // The first line of a table of elements looks like FreeFEM's.
        Family::FreeFem => freefem::parse(cursor)
            .map_err(|failure| other_formats::table(bytes).map_or(failure, Into::into))?,
        Family::VtkXml => vtk::xml::parse(bytes, stored_length)?,
        Family::VtkLegacy => vtk::legacy::parse(cursor)?,
        Family::Netgen => netgen::vol::parse(cursor)?,
        Family::NetgenNeutral => netgen::neutral::parse(cursor)?,
        Family::Abaqus => abaqus::parse(bytes)?,
    };
    build(path, contents)
}

pub(crate) fn refusal(path: &Path, place: Option<Place>, cause: Cause) -> ReadError {
    ReadError {
        path: path.to_owned(),
        place,
        cause: Box::new(cause),
    }
}
