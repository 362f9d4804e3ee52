//! Netgen's `.vol`: keywords, each followed by a count and one row to a line.

use super::element_types::kind;
use crate::contents::{Contents, counted_from_one};
use crate::elements::{Element, Kind, Label};
use crate::error::{Cause, Parsed};
use crate::scan::{Cursor, quoted};
use crate::text::decode_text_lossy;
use crate::{Format, Repair};

/// The values of a segment in `edgesegmentsgi2`, which old releases write on two lines.
const SEGMENT_VALUES: usize = 12;

/// The tables of elements, by the layout of their rows. More columns may follow in each.
#[derive(Clone, Copy)]
enum Table {
    /// The material, the number of nodes, the nodes.
    Volumes,
    /// The surface, the boundary condition (in 2D, the material), two domains, the number of nodes, the nodes.
    Surfaces,
    /// The boundary condition, a zero, two nodes.
    Segments,
    /// The same, with the further columns on a second line.
    SplitSegments,
    /// Two nodes, two triangles, two parameters, and the row of `edgedescriptors`, counted from 0.
    DescribedSegments,
}

pub(crate) fn parse(cursor: &mut Cursor) -> Parsed<Contents> {
    let mut contents = Contents::new(Format::Netgen);
    contents.names_entities = true;
    let mut dimension: usize = 3;
    // The elements come before the points.
    let mut tables = Vec::new();
    loop {
        if cursor.at_end() {
            return Err(cursor.truncated("endmesh"));
        }
        let keyword = &cursor.word().to_ascii_lowercase()[..];
        let mut postpone = |mut table| {
            let mut count = cursor.count("elements")?;
            if keyword == b"edgesegmentsgi2" && count > 0 && is_split(cursor.clone()) {
                (table, count) = (Table::SplitSegments, 2 * count);
            }
            tables.push((table, count, cursor.clone()));
            read_rows(cursor, count, |_, _| Ok(()))
        };
        match keyword {
            b"volumeelements" => postpone(Table::Volumes)?,
            b"surfaceelements" | b"surfaceelementsgi" | b"surfaceelementsuv" => {
                postpone(Table::Surfaces)?
            }
            b"edgesegments" | b"edgesegmentsgi" | b"edgesegmentsgi2" => postpone(Table::Segments)?,
            b"edgesegmentsgi3" => postpone(Table::DescribedSegments)?,
            b"endmesh" => break,
            b"dimension" => {
                if !matches!(cursor.peek(), b"2" | b"3") {
                    return Err(cursor.unexpected("the dimension, 2 or 3"));
                }
                dimension = cursor.unsigned("the dimension")? as usize;
            }
            b"points" if contents.nodes.is_empty() => {
                let count = cursor.count("points")?;
                cursor.rows(count, &mut contents.nodes, |cursor, nodes| {
                    cursor.point(3).map(|point| nodes.push(point))
                })?;
                expect_keyword(cursor)?;
            }
            b"points" => {
                return Err(Cause::syntax("one table of points", "a second").at(cursor.position()));
            }
            b"materials" => read_names(cursor, dimension, &mut contents)?,
            b"bcnames" => read_names(cursor, dimension - 1, &mut contents)?,
            b"cd2names" => read_names(cursor, dimension - 2, &mut contents)?,
            b"edgedescriptors" => read_edge_names(cursor, &mut contents)?,
            b"curvedelements" => contents.doubts = vec![Repair::CurvesLost],
            _ if keyword.starts_with(b"surfaceelements")
                || keyword.starts_with(b"edgesegments") =>
            {
                return Err(Cause::Unsupported {
                    feature: format!("the table {}", quoted(keyword)),
                    remedy: "Save it with: mesh.Export(\"mesh.msh\", \"Gmsh2 Format\")",
                }
                .at(cursor.position()));
            }
            _ => drop(cursor.line()),
        }
    }
    for (table, count, mut cursor) in tables {
        read_rows(&mut cursor, count, |row, number| match table {
            Table::SplitSegments if number % 2 == 0 => Ok(()),
            _ => read_element(row, table, &mut contents),
        })?;
    }
    Ok(contents)
}

/// Whether the next two lines are one segment.
fn is_split(mut cursor: Cursor) -> bool {
    let first = cursor.row().words_in_line();
    first + cursor.words_in_line() == SEGMENT_VALUES && cursor.real("a number").is_ok()
}

/// Calls `read` with each line of a table, and its number.
fn read_rows(
    cursor: &mut Cursor,
    count: usize,
    mut read: impl FnMut(&mut Cursor, i32) -> Parsed<()>,
) -> Parsed<()> {
    for number in 1..=count as i32 {
        if cursor.at_end() || cursor.peek()[0].is_ascii_alphabetic() {
            return Err(cursor.unexpected("a row (is the count before this table too large?)"));
        }
        read(&mut cursor.row(), number).map_err(|mut failure| {
            // It is the line that ended, not the file.
            if let Cause::Truncated { expected } = failure.cause {
                failure.cause = Cause::syntax(expected, "the end of the line");
            }
            failure
        })?;
    }
    expect_keyword(cursor)
}

fn expect_keyword(cursor: &mut Cursor) -> Parsed<()> {
    match cursor.peek().first() {
        Some(letter) if letter.is_ascii_alphabetic() => Ok(()),
        Some(_) => Err(cursor.unexpected("a keyword (is the count before this table too small?)")),
        None => Err(cursor.truncated("endmesh")),
    }
}

fn read_element(row: &mut Cursor, table: Table, contents: &mut Contents) -> Parsed<()> {
    const LABEL: &str = "an element's index";
    let (kind, label) = match table {
        Table::Volumes => {
            let material = row.integer(LABEL)?;
            (read_kind(row, 3)?, Some(material))
        }
        Table::Surfaces => {
            row.integer("a surface's number")?;
            let condition = row.integer(LABEL)?;
            row.skip_reals(2, "a domain's number")?;
            (read_kind(row, 2)?, Some(condition))
        }
        Table::Segments | Table::SplitSegments => {
            let condition = row.integer(LABEL)?;
            row.integer("a zero")?;
            (Kind::LINE, Some(condition))
        }
        Table::DescribedSegments => (Kind::LINE, None),
    };
    let points = &contents.nodes;
    let element = Element::read(row, kind, counted_from_one(points.len()))?;
    let label = match label {
        Some(label) => label,
        None => {
            row.skip_reals(4, "a segment's place on its curve")?;
            row.integer(LABEL)?.saturating_add(1)
        }
    };
    contents
        .elements
        .push(&element, Label::entity(label), points);
    Ok(())
}

fn read_kind(row: &mut Cursor, dimension: usize) -> Parsed<Kind> {
    let nodes = row.unsigned("the number of nodes")?;
    kind(dimension, nodes).map_err(|cause| cause.at(row.position()))
}

fn read_names(cursor: &mut Cursor, dimension: usize, contents: &mut Contents) -> Parsed<()> {
    let count = cursor.count("names")?;
    read_rows(cursor, count, |row, _| {
        let number = row.integer("the number that is named")?;
        add_name(row, (dimension, number), contents);
        Ok(())
    })
}

fn read_edge_names(cursor: &mut Cursor, contents: &mut Contents) -> Parsed<()> {
    let count = cursor.count("edge descriptors")?;
    read_rows(cursor, count, |row, number| {
        row.skip_reals(8, "a number that describes an edge")?;
        add_name(row, (1, number), contents);
        Ok(())
    })
}

/// Netgen calls all that has no name `default`; numbers tell those apart better.
fn add_name(row: &mut Cursor, key: (usize, i32), contents: &mut Contents) {
    let name = decode_text_lossy(row.line());
    if !matches!(name.trim(), "" | "default") {
        contents.names.insert(key, name.trim().to_owned());
    }
}
