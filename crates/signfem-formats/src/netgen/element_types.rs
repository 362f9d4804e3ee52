//! Netgen's elements, which are told apart by their number of nodes.

use crate::elements::{Kind, Shape, other_shape};
use crate::error::Cause;

const TRIANGLE_6: Kind = Kind::new(Shape::Triangle, 6, &[[1, 2], [2, 0], [0, 1]]);
const QUADRILATERAL_8: Kind = Kind::new(Shape::Quadrilateral, 8, &[[0, 1], [2, 3], [3, 0], [1, 2]]);
const TETRAHEDRON_10: Kind = Kind::new(
    Shape::Tetrahedron,
    10,
    &[[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]],
);

pub(super) fn kind(dimension: usize, nodes: u64) -> Result<Kind, Cause> {
    Ok(match (dimension, nodes) {
        (1, 2) => Kind::LINE,
        (1, 3) => Kind::LINE_3,
        (2, 3) => Kind::TRIANGLE,
        (2, 4) => Kind::QUADRILATERAL,
        (2, 6) => TRIANGLE_6,
        (2, 8) => QUADRILATERAL_8,
        (3, 4) => Kind::TETRAHEDRON,
        (3, 10) => TETRAHEDRON_10,
        (3, 5 | 13) => return Err(other_shape("pyramids")),
        (3, 6 | 12 | 15) => return Err(other_shape("prisms")),
        (3, 8 | 20) => return Err(other_shape("hexahedra")),
        (1, _) => return Err(other_shape(format!("edges of {nodes} nodes"))),
        (2, _) => return Err(other_shape(format!("faces of {nodes} nodes"))),
        _ => return Err(other_shape(format!("cells of {nodes} nodes"))),
    })
}
