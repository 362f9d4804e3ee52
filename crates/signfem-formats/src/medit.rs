//! Medit's `.mesh`: keywords in any order, each followed by a count and a table.

use crate::Format;
use crate::contents::{Contents, read_labelled, read_vertices};
use crate::elements::{Kind, Shape, higher_order, other_shape};
use crate::error::{Cause, Parsed};
use crate::scan::Cursor;

pub(crate) fn parse(cursor: &mut Cursor) -> Parsed<Contents> {
    let mut contents = Contents::new(Format::Medit);
    let mut dimension = None;
    // Tables of elements that come before the vertices.
    let mut postponed = Vec::new();
    while !cursor.at_end() {
        if !is_keyword(cursor.peek()) {
            return Err(cursor.unexpected("a keyword (is the count before this table too small?)"));
        }
        let keyword = String::from_utf8_lossy(cursor.word()).to_ascii_lowercase();
        let offset = cursor.position();
        match keyword.as_str() {
            "end" => break,
            "dimension" => {
                if !matches!(cursor.peek(), b"2" | b"3") {
                    return Err(cursor.unexpected("the dimension, 2 or 3"));
                }
                dimension = Some(cursor.unsigned("the dimension")? as usize);
            }
            "vertices" => {
                let misplaced = || {
                    Cause::syntax(
                        "Dimension and then one table of Vertices",
                        "Vertices out of place",
                    )
                };
                let dimension = dimension.filter(|_| contents.nodes.is_empty());
                let dimension = dimension.ok_or_else(|| misplaced().at(offset))?;
                let count = cursor.count("vertices")?;
                read_vertices(cursor, count, dimension, &mut contents)?;
            }
            _ => match element_kind(&keyword) {
                Some(Ok(kind)) if !contents.nodes.is_empty() => {
                    read_elements(cursor, kind, &mut contents)?
                }
                Some(Ok(kind)) => {
                    postponed.push((cursor.clone(), kind));
                    skip_values(cursor);
                }
                Some(Err(cause)) if cursor.count("elements")? > 0 => return Err(cause.at(offset)),
                _ => skip_values(cursor),
            },
        }
    }
    for (mut cursor, kind) in postponed {
        read_elements(&mut cursor, kind, &mut contents)?;
        if !cursor.at_end() && !is_keyword(cursor.peek()) {
            return Err(cursor.unexpected("a keyword"));
        }
    }
    Ok(contents)
}

/// The elements under a keyword in lower case, or why they are refused, or nothing for other keywords.
fn element_kind(keyword: &str) -> Option<Result<Kind, Cause>> {
    Some(Ok(match keyword {
        "edges" => Kind::LINE,
        "triangles" => Kind::TRIANGLE,
        "quadrilaterals" | "quadrangles" => Kind::QUADRILATERAL,
        "tetrahedra" | "tetrahedras" | "tetraedra" => Kind::TETRAHEDRON,
        "edgesp2" => Kind::LINE_3,
        "trianglesp2" => Kind::TRIANGLE_6,
        "quadrilateralsq2" => Kind::QUADRILATERAL_9,
        "tetrahedrap2" => Kind::TETRAHEDRON_10,
        "edgesp3" | "edgesp4" | "trianglesp3" | "trianglesp4" | "quadrilateralsq3"
        | "quadrilateralsq4" | "tetrahedrap3" | "tetrahedrap4" => return Some(Err(higher_order())),
        _ => {
            let mut shapes = [
                "hexahedra",
                "hexaedra",
                "prisms",
                "pentahedra",
                "pyramids",
                "polygons",
                "polyhedra",
            ]
            .into_iter();
            // An order such as "q2" may follow the name.
            let shape = shapes.find(|shape| {
                keyword
                    .strip_prefix(shape)
                    .is_some_and(|order| order.len() <= 2)
            });
            return shape.map(|shape| Err(other_shape(shape)));
        }
    }))
}

fn read_elements(cursor: &mut Cursor, kind: Kind, contents: &mut Contents) -> Parsed<()> {
    let count = cursor.count("elements")?;
    // Gmsh writes second-order quadrilaterals under the first-order keyword.
    let kind = match (kind.shape, cursor.words_in_line()) {
        (Shape::Quadrilateral, 9) => Kind::QUADRILATERAL_8,
        (Shape::Quadrilateral, 10) => Kind::QUADRILATERAL_9,
        _ => kind,
    };
    read_labelled(cursor, count, kind, contents)
}

fn is_keyword(word: &[u8]) -> bool {
    word.first().is_some_and(u8::is_ascii_alphabetic)
}

/// Moves to the next keyword, past numbers and quoted text.
fn skip_values(cursor: &mut Cursor) {
    while !cursor.at_end() && !is_keyword(cursor.peek()) {
        if cursor.word().starts_with(b"\"") {
            cursor.line();
        }
    }
}
