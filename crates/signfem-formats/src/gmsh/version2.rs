//! The nodes and elements of MSH 2.2.

use std::sync::atomic::AtomicI32;
use std::sync::atomic::Ordering::Relaxed;

use super::element_data::Labels;
use super::element_types::read_kind;
use crate::Repair;
use crate::contents::Contents;
use crate::elements::{Element, Elements, Kind, Label};
use crate::error::Parsed;
use crate::node_tags::NodeTags;
use crate::scan::Cursor;

pub(super) fn read_nodes(
    cursor: &mut Cursor,
    parametric: bool,
    tags: &mut NodeTags,
    contents: &mut Contents,
) -> Parsed<()> {
    let count = text_line(cursor, |cursor| cursor.count("nodes"))?;
    let mut nodes = Vec::new();
    cursor.rows(count, &mut nodes, |cursor, nodes| {
        nodes.push((cursor.unsigned("a node's number")?, cursor.point(3)?));
        if parametric {
            let dimension = cursor.integer("an entity's dimension")?;
            cursor.integer("an entity's number")?;
            // Only nodes on curves and surfaces have parameters.
            cursor.skip_reals(dimension.rem_euclid(3) as usize, "a parametric coordinate")?;
        }
        Ok(())
    })?;
    contents.nodes.extend(nodes.iter().map(|node| node.1));
    tags.extend(nodes.iter().map(|node| node.0), &contents.nodes)
}

pub(super) fn read_elements(
    cursor: &mut Cursor,
    tags: &NodeTags,
    labels: Labels,
    contents: &mut Contents,
) -> Parsed<()> {
    let count = text_line(cursor, |cursor| cursor.count("elements"))?;
    let points = &contents.nodes;
    let (lowest, highest) = (AtomicI32::new(i32::MAX), AtomicI32::new(i32::MIN));
    // An element's tags are its group, its entity, its number of partitions, and those.
    let read_rest =
        |cursor: &mut Cursor, number, kind: Kind, tag_count: u64, elements: &mut Elements| {
            let mut label = Label::entity(0);
            for place in 0..tag_count {
                match (place, cursor.integer("an element's tag")?) {
                    (0, group) => label.group = group,
                    (1, entity) => label.entity = entity,
                    (3, partition) if partition > 0 && kind.dimension() >= 2 => {
                        lowest.fetch_min(partition, Relaxed);
                        highest.fetch_max(partition, Relaxed);
                    }
                    _ => {}
                }
            }
            elements.push(
                &Element::read(cursor, kind, |tag| tags.index(tag))?,
                labels.of(number, label),
                points,
            );
            Parsed::Ok(())
        };
    if cursor.binary.is_none() {
        cursor.rows(count, &mut contents.elements, |cursor, elements| {
            let number = cursor.unsigned("an element's number")?;
            let kind = read_kind(cursor)?;
            let tag_count = cursor.unsigned("the number of tags")?;
            read_rest(cursor, number, kind, tag_count, elements)
        })?;
    }
    // In binary, a header gives the type and the number of tags for a run of elements.
    let mut read = 0;
    while cursor.binary.is_some() && read < count {
        let kind = read_kind(cursor)?;
        let run = cursor.count("elements")?;
        let tag_count = cursor.unsigned("the number of tags")?;
        for _ in 0..run {
            let number = cursor.unsigned("an element's number")?;
            read_rest(cursor, number, kind, tag_count, &mut contents.elements)?;
        }
        read += run;
    }
    if lowest.into_inner() == highest.into_inner() {
        contents.doubts.push(Repair::OnePartition);
    }
    Ok(())
}

/// Runs `read` on a part that is text in binary files too, and moves to the next line.
fn text_line<T>(cursor: &mut Cursor, read: impl FnOnce(&mut Cursor) -> Parsed<T>) -> Parsed<T> {
    let binary = cursor.binary.take();
    let value = read(cursor)?;
    if binary.is_some() {
        cursor.line();
    }
    cursor.binary = binary;
    Ok(value)
}
