//! The nodes and elements of MSH 4.1, which come in one block for each entity.

use super::element_data::Labels;
use super::element_types::read_kind;
use crate::contents::Contents;
use crate::elements::{Element, Label};
use crate::error::{Cause, Parsed};
use crate::node_tags::NodeTags;
use crate::scan::Cursor;

pub(super) fn read_nodes(
    cursor: &mut Cursor,
    tags: &mut NodeTags,
    contents: &mut Contents,
) -> Parsed<()> {
    let mut all_tags = Vec::new();
    read_blocks(cursor, "nodes", |cursor, dimension, _| {
        let parametric = cursor.integer("0 or 1 for parametric nodes")? != 0;
        let parameters = if parametric {
            dimension.clamp(0, 3) as usize
        } else {
            0
        };
        let count = cursor.count("nodes")?;
        cursor.rows(count, &mut all_tags, |cursor, tags| {
            cursor.unsigned("a node's number").map(|tag| tags.push(tag))
        })?;
        cursor.rows(count, &mut contents.nodes, |cursor, nodes| {
            nodes.push(cursor.point(3)?);
            cursor.skip_reals(parameters, "a parametric coordinate")
        })?;
        Ok(count)
    })?;
    tags.extend(all_tags, &contents.nodes)
}

pub(super) fn read_elements(
    cursor: &mut Cursor,
    tags: &NodeTags,
    labels: Labels,
    contents: &mut Contents,
) -> Parsed<()> {
    let points = &contents.nodes;
    read_blocks(cursor, "elements", |cursor, _, entity| {
        let kind = read_kind(cursor)?;
        let count = cursor.count("elements")?;
        cursor.rows(count, &mut contents.elements, |cursor, elements| {
            let number = cursor.unsigned("an element's number")?;
            let element = Element::read(cursor, kind, |tag| tags.index(tag))?;
            elements.push(&element, labels.of(number, Label::entity(entity)), points);
            Ok(())
        })?;
        Ok(count)
    })
}

/// Calls `block` with each block's dimension and entity; it returns how many entries it has read.
fn read_blocks(
    cursor: &mut Cursor,
    what: &'static str,
    mut block: impl FnMut(&mut Cursor, i32, i32) -> Parsed<usize>,
) -> Parsed<()> {
    let blocks = cursor.count("blocks")?;
    let announced = cursor.count(what)?;
    let offset = cursor.position();
    cursor.unsigned("the smallest tag")?;
    cursor.unsigned("the largest tag")?;
    let mut found = 0;
    for _ in 0..blocks {
        let dimension = cursor.integer("an entity's dimension")?;
        let entity = cursor.integer("an entity's number")?;
        found += block(cursor, dimension, entity)?;
    }
    if found != announced {
        let expected = format!("{announced} {what}, as this header announces");
        let found = found.to_string();
        return Err(Cause::Syntax { expected, found }.at(offset));
    }
    Ok(())
}
