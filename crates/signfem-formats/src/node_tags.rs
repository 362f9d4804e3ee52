//! From the tags of nodes, which may be scattered and in any order, to their indices.

use std::collections::HashMap;

use signfem_mesh::Point;

use crate::MAX_ENTRIES;
use crate::error::{Cause, Parsed};

const ABSENT: u32 = u32::MAX;

#[derive(Default)]
pub(crate) struct NodeTags {
    count: usize,
    /// Tags 1 to `in_order` are the first nodes, as in most files, and need no table.
    in_order: u64,
    /// Indices by tag, for tags of at most a few times the number of nodes.
    small: Vec<u32>,
    large: HashMap<u64, u32>,
}

impl NodeTags {
    /// Gives `tags` to the last of the `points`.
    pub fn extend(&mut self, tags: impl IntoIterator<Item = u64>, points: &[Point]) -> Parsed<()> {
        if points.len() > MAX_ENTRIES {
            let count = points.len() as u64;
            return Err(Cause::TooLarge {
                count,
                what: "nodes",
            }
            .into());
        }
        for tag in tags {
            let index = self.count;
            self.count += 1;
            match self.index(tag) {
                Some(known) if points[known as usize] == points[index] => {}
                Some(_) => return Err(Cause::RepeatedNode(tag).into()),
                None if tag == self.in_order + 1 && tag == self.count as u64 => self.in_order = tag,
                None if tag < 8 * points.len() as u64 => {
                    let tag = tag as usize;
                    self.small.resize(self.small.len().max(tag + 1), ABSENT);
                    self.small[tag] = index as u32;
                }
                None => drop(self.large.insert(tag, index as u32)),
            }
        }
        Ok(())
    }

    #[inline]
    pub fn index(&self, tag: u64) -> Option<u32> {
        if tag.wrapping_sub(1) < self.in_order {
            return Some(tag as u32 - 1);
        }
        match usize::try_from(tag)
            .ok()
            .and_then(|tag| self.small.get(tag))
        {
            Some(&index) if index != ABSENT => Some(index),
            _ => self.large.get(&tag).copied(),
        }
    }
}
