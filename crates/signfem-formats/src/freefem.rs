//! FreeFEM's own `.msh`: three counts, then the vertices, the cells and the labelled facets.

use crate::Format;
use crate::contents::{Contents, read_labelled, read_vertices};
use crate::elements::Kind;
use crate::error::Parsed;
use crate::scan::Cursor;

pub(crate) fn parse(cursor: &mut Cursor) -> Parsed<Contents> {
    let mut contents = Contents::new(Format::FreeFem);
    let vertices = cursor.count("vertices")?;
    let cells = cursor.count("cells")?;
    let facets = cursor.count("facets")?;
    // Only the length of the rows tells the dimension.
    let dimension = if cursor.words_in_line() == 4 { 3 } else { 2 };
    read_vertices(cursor, vertices, dimension, &mut contents)?;
    let (cell, facet) = match (dimension, cursor.words_in_line()) {
        (3, 5) => (Kind::TETRAHEDRON, Kind::TRIANGLE),
        _ => (Kind::TRIANGLE, Kind::LINE),
    };
    read_labelled(cursor, cells, cell, &mut contents)?;
    read_labelled(cursor, facets, facet, &mut contents)?;
    if !cursor.at_end() {
        return Err(
            cursor.unexpected("the end of the file (are the counts on the first line too small?)")
        );
    }
    Ok(contents)
}
