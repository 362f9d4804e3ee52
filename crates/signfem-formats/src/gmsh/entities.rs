//! The entities of MSH 4.1, which say what groups the elements are in.

use std::collections::HashMap;

use crate::contents::{Contents, Entity};
use crate::error::{Cause, Parsed};
use crate::scan::Cursor;

/// The number of partitions, and the partition of each entity that lies in only one.
#[derive(Default)]
pub(super) struct Partitions {
    total: u64,
    owners: HashMap<(usize, i32), i32>,
}

impl Partitions {
    /// Refuses one file of a mesh that was saved as a file for each partition.
    pub fn check_complete(&self, contents: &Contents) -> Parsed<()> {
        let simplices = contents.elements.0.iter().enumerate();
        let mut owners = simplices.flat_map(|(dimension, simplices)| {
            let labels = simplices.labels.iter();
            labels.filter_map(move |label| self.owners.get(&(dimension, label.entity)))
        });
        // A partitioner may leave some partitions empty, but not all save one.
        if self.total > 1
            && owners
                .next()
                .is_some_and(|first| owners.all(|owner| owner == first))
        {
            return Err(Cause::OnePartition { total: self.total }.into());
        }
        Ok(())
    }
}

/// Reads `$Entities`, or with `partitions`, `$PartitionedEntities`.
pub(super) fn read(
    cursor: &mut Cursor,
    mut partitions: Option<&mut Partitions>,
    contents: &mut Contents,
) -> Parsed<()> {
    if let Some(partitions) = &mut partitions {
        partitions.total = cursor.unsigned("the number of partitions")?;
        for _ in 0..2 * cursor.count("ghost entities")? {
            cursor.integer("a ghost entity and its partition")?;
        }
    }
    let mut counts = [0; 4];
    for count in &mut counts {
        *count = cursor.count("entities")?;
    }
    for (dimension, count) in counts.into_iter().enumerate() {
        for _ in 0..count {
            let tag = cursor.integer("an entity's number")?;
            let mut number = Some(tag);
            if let Some(partitions) = &mut partitions {
                let parent_dimension = cursor.integer("the parent's dimension")?;
                let parent = cursor.integer("the parent's number")?;
                let owners = read_list(cursor, "partitions")?;
                number = (parent_dimension == dimension as i32).then_some(parent);
                if let [owner] = owners[..] {
                    partitions.owners.insert((dimension, tag), owner);
                }
            }
            cursor.skip_reals(
                if dimension == 0 { 3 } else { 6 },
                "an entity's bounding box",
            )?;
            let mut groups = read_list(cursor, "groups")?;
            if dimension > 0 {
                read_list(cursor, "bounding entities")?;
            }
            // A border between partitions repeats the groups of its parent, which are of another dimension.
            groups.retain(|_| number.is_some());
            contents
                .entities
                .insert((dimension, tag), Entity { number, groups });
        }
    }
    Ok(())
}

fn read_list(cursor: &mut Cursor, what: &'static str) -> Parsed<Vec<i32>> {
    (0..cursor.count(what)?)
        .map(|_| cursor.integer("a tag"))
        .collect()
}
