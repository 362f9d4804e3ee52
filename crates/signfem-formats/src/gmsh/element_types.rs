//! Gmsh's numbers for the types of element.

use crate::elements::{Kind, Shape, higher_order, other_shape};
use crate::error::Parsed;
use crate::scan::Cursor;

const TETRAHEDRON_10: Kind = Kind::new(
    Shape::Tetrahedron,
    10,
    &[[0, 1], [1, 2], [2, 0], [0, 3], [2, 3], [1, 3]],
);

/// The types that are read. Type n is at index n − 1.
static TYPES: [Option<Kind>; 16] = [
    Some(Kind::LINE),
    Some(Kind::TRIANGLE),
    Some(Kind::QUADRILATERAL),
    Some(Kind::TETRAHEDRON),
    None,
    None,
    None,
    Some(Kind::LINE_3),
    Some(Kind::TRIANGLE_6),
    Some(Kind::QUADRILATERAL_9),
    Some(TETRAHEDRON_10),
    None,
    None,
    None,
    Some(Kind::POINT),
    Some(Kind::QUADRILATERAL_8),
];

/// Reads the number of a type.
#[inline]
pub(super) fn read_kind(cursor: &mut Cursor) -> Parsed<Kind> {
    let number = cursor.integer("an element type")?;
    if let Some(&Some(kind)) = TYPES.get((number as usize).wrapping_sub(1)) {
        return Ok(kind);
    }
    let cause = match number {
        5 | 12 | 17 => other_shape("hexahedra"),
        6 | 13 | 18 => other_shape("prisms"),
        7 | 14 | 19 => other_shape("pyramids"),
        20..=33 | 36..=66 | 71..=75 | 79..=83 | 90..=132 | 137 => higher_order(),
        _ => other_shape(format!("elements of Gmsh's type {number}")),
    };
    Err(cause.at(cursor.position()))
}

/// The number and the layout of the simplex of a dimension, of the first or the second order.
pub(super) fn simplex(dimension: usize, curved: bool) -> (usize, Kind) {
    match (dimension, curved) {
        (1, false) => (1, Kind::LINE),
        (2, false) => (2, Kind::TRIANGLE),
        (_, false) => (4, Kind::TETRAHEDRON),
        (1, true) => (8, Kind::LINE_3),
        (2, true) => (9, Kind::TRIANGLE_6),
        (_, true) => (11, TETRAHEDRON_10),
    }
}
