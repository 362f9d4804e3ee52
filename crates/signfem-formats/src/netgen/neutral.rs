//! Netgen's neutral format: the points, the cells and the facets, each table after its count.

use super::element_types::kind;
use crate::Format;
use crate::contents::{Contents, counted_from_one};
use crate::elements::{Element, Label};
use crate::error::Parsed;
use crate::scan::Cursor;

/// The format has no mark, so it is known by a count, that many points, and another count.
pub(crate) fn is_neutral(bytes: &[u8]) -> bool {
    let mut cursor = Cursor::new(bytes);
    if cursor.words_in_line() != 1 {
        return false;
    }
    let Ok(points) = cursor.count("points") else {
        return false;
    };
    let has_points = matches!(cursor.words_in_line(), 2 | 3);
    for _ in 0..points {
        cursor.row();
    }
    has_points && cursor.words_in_line() == 1
}

pub(crate) fn parse(cursor: &mut Cursor) -> Parsed<Contents> {
    let mut contents = Contents::new(Format::Netgen);
    let count = cursor.count("points")?;
    let dimension = cursor.words_in_line().clamp(2, 3);
    cursor.rows(count, &mut contents.nodes, |cursor, nodes| {
        cursor.point(dimension).map(|point| nodes.push(point))
    })?;
    let points = &contents.nodes;
    for level in [dimension, dimension - 1] {
        let count = cursor.count("elements")?;
        cursor.rows(count, &mut contents.elements, |cursor, elements| {
            let nodes = cursor.words_in_line().saturating_sub(1);
            let label = Label::entity(cursor.integer("an element's index")?);
            let kind = kind(level, nodes as u64).map_err(|cause| cause.at(cursor.position()))?;
            let element = Element::read(cursor, kind, counted_from_one(points.len()))?;
            elements.push(&element, label, points);
            Ok(())
        })?;
    }
    if !cursor.at_end() {
        return Err(cursor.unexpected("the end of the file (is a count too small?)"));
    }
    Ok(contents)
}
