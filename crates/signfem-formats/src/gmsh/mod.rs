//! Gmsh's MSH: the sections that all versions share.

mod compounds;
mod element_data;
mod element_types;
mod entities;
mod names;
mod version2;
mod version4;
mod write;

pub(crate) use write::write_groups;
pub use write::write_msh;

use crate::Format;
use crate::contents::Contents;
use crate::error::{Cause, Parsed};
use crate::node_tags::NodeTags;
use crate::other_formats::BY_GMSH;
use crate::scan::{Binary, Cursor};
use crate::text::decode_text_lossy;
use element_data::Labels;
use entities::Partitions;

pub(crate) fn parse(cursor: &mut Cursor) -> Parsed<Contents> {
    while cursor.peek().starts_with(b"$Comment") {
        let section = open_section(cursor)?;
        skip_section(cursor, &section)?;
    }
    cursor.expect("$MeshFormat")?;
    let mut contents = Contents::new(read_header(cursor)?);
    cursor.expect("$EndMeshFormat")?;

    let mut tags = NodeTags::default();
    let mut partitions = Partitions::default();
    // Where the sections of elements, and of their data, begin.
    let (mut element_sections, mut data_sections) = (Vec::new(), Vec::new());
    while !cursor.at_end() {
        let section = open_section(cursor)?;
        let contents = &mut contents;
        let start = cursor.clone();
        match (section.as_str(), contents.format) {
            ("PhysicalNames", _) => names::read_physical(cursor, contents)?,
            (names::EXACT_NAMES, _) => names::read_exact(cursor, contents)?,
            ("Nodes", Format::Gmsh2) => version2::read_nodes(cursor, false, &mut tags, contents)?,
            ("ParametricNodes", Format::Gmsh2) => {
                version2::read_nodes(cursor, true, &mut tags, contents)?
            }
            ("Entities", Format::Gmsh4) => entities::read(cursor, None, contents)?,
            ("PartitionedEntities", Format::Gmsh4) => {
                entities::read(cursor, Some(&mut partitions), contents)?
            }
            ("Nodes", _) => version4::read_nodes(cursor, &mut tags, contents)?,
            ("Elements", _) => {
                read_elements(cursor, &tags, Labels::Groups, contents)?;
                element_sections.push(start);
            }
            _ => {
                skip_section(cursor, &section)?;
                if section == "ElementData" {
                    data_sections.push(start.up_to(cursor.position()));
                }
                continue;
            }
        }
        cursor.expect(&format!("$End{section}"))?;
    }
    if element_sections.is_empty() && !contents.nodes.is_empty() {
        return Err(cursor.truncated("$Elements"));
    }
    partitions.check_complete(&contents)?;
    if contents.dimension() == Some(2) {
        compounds::drop_replaced(&mut contents.elements.0[2], &contents.nodes);
    }
    if !data_sections.is_empty() && element_data::lacks_regions(&contents) {
        // So few files need the elements' numbers that these are read in a second pass.
        let mut numbered = Contents::new(contents.format);
        numbered.nodes = contents.nodes.clone();
        for cursor in &mut element_sections {
            read_elements(cursor, &tags, Labels::Numbers, &mut numbered)?;
        }
        return Ok(element_data::with_regions(
            contents,
            numbered,
            data_sections,
        ));
    }
    Ok(contents)
}

fn read_elements(
    cursor: &mut Cursor,
    tags: &NodeTags,
    labels: Labels,
    contents: &mut Contents,
) -> Parsed<()> {
    match contents.format {
        Format::Gmsh2 => version2::read_elements(cursor, tags, labels, contents),
        _ => version4::read_elements(cursor, tags, labels, contents),
    }
}

/// Reads the version, and sets the cursor to binary if the file is.
fn read_header(cursor: &mut Cursor) -> Parsed<Format> {
    let version = cursor.real("the version")?;
    let format = match version {
        2.0..=2.2 => Format::Gmsh2,
        4.1 => Format::Gmsh4,
        _ => {
            let format = format!("Gmsh MSH {version:?}");
            return Err(Cause::OtherFormat {
                format,
                remedy: BY_GMSH,
            }
            .at(cursor.position()));
        }
    };
    if cursor.unsigned("0 for ASCII or 1 for binary")? == 0 {
        cursor.line();
        return Ok(format);
    }
    // The last number is the size of a real in version 2, and of a count in version 4.
    let unsigned_width = match (format, cursor.peek()) {
        (Format::Gmsh2, b"8") | (Format::Gmsh4, b"4") => 4,
        (Format::Gmsh4, b"8") => 8,
        _ => return Err(cursor.unexpected("the data size 8")),
    };
    cursor.line();
    for big_endian in [false, true] {
        let mut trial = cursor.clone();
        trial.binary = Some(Binary {
            big_endian,
            unsigned_width,
        });
        if trial.integer("a binary 1")? == 1 {
            *cursor = trial;
            return Ok(format);
        }
    }
    Err(cursor.unexpected("a binary 1, since the header says that the file is binary"))
}

/// Reads a line `$Name` and returns the name.
fn open_section(cursor: &mut Cursor) -> Parsed<String> {
    let word = cursor.peek();
    if !word.starts_with(b"$") || word.starts_with(b"$End") {
        return Err(cursor.unexpected("a section such as $Nodes"));
    }
    cursor.line();
    Ok(decode_text_lossy(&word[1..]).into_owned())
}

fn skip_section(cursor: &mut Cursor, section: &str) -> Parsed<()> {
    let end = format!("$End{section}");
    if !cursor.skip_past(end.as_bytes()) {
        return Err(cursor.truncated(&end.chars().take(60).collect::<String>()));
    }
    Ok(())
}
