//! Which groups each simplex is in.

use std::collections::{BTreeSet, HashMap};

use crate::contents::Contents;
use crate::elements::{Label, Simplices};
use crate::{Format, Group};

/// The groups of the simplices of one dimension.
pub(crate) struct Membership {
    pub groups: Vec<Group>,
    /// Combinations of groups, as ascending indices.
    pub sets: Vec<Vec<usize>>,
    /// The combination of each simplex.
    pub set_of: Vec<u32>,
    /// Whether the file's names are of no use, because no simplex is in a group and entities stand in.
    pub lost_names: bool,
}

impl Membership {
    pub fn new(contents: &Contents, dimension: usize) -> Self {
        let mut distinct: Vec<Label> = Vec::new();
        let mut known = HashMap::new();
        let mut set_of = Vec::new();
        for run in contents.elements.0[dimension]
            .labels
            .chunk_by(|a, b| a == b)
        {
            let set = *known.entry(run[0]).or_insert_with(|| {
                distinct.push(run[0]);
                distinct.len() as u32 - 1
            });
            set_of.resize(set_of.len() + run.len(), set);
        }

        let entity = |label: &Label| contents.entities.get(&(dimension, label.entity));
        // A negative group only reverses the orientation.
        let physical = |label: &Label| -> BTreeSet<i32> {
            let inherited = entity(label).into_iter().flat_map(|entity| &entity.groups);
            let direct = (contents.format == Format::Gmsh2).then_some(&label.group);
            inherited
                .chain(direct)
                .map(|group| group.wrapping_abs())
                .collect()
        };
        let mut numbers: Vec<_> = distinct.iter().map(physical).collect();
        let from_entities = numbers.iter().flatten().all(|&group| group == 0);
        // To Gmsh 0 is no group, but other programs count their regions from it.
        for set in &mut numbers {
            if set.len() > 1 || contents.dimension() != Some(dimension) {
                set.remove(&0);
            }
        }
        if from_entities {
            let number = |label| entity(label).map_or(Some(label.entity), |entity| entity.number);
            numbers = distinct
                .iter()
                .map(|label| number(label).into_iter().collect())
                .collect();
        }

        let all: BTreeSet<i32> = numbers.iter().flatten().copied().collect();
        let all = Vec::from_iter(all);
        let lost_names = from_entities && !contents.names_entities;
        let name = |number| {
            contents
                .names
                .get(&(dimension, number))
                .filter(|_| !lost_names)
        };
        let indices = |set: &BTreeSet<i32>| set.iter().flat_map(|n| all.binary_search(n)).collect();
        let mut membership = Self {
            groups: Group::list(
                all.iter()
                    .map(|&number| (number.into(), name(number).cloned())),
            ),
            sets: numbers.iter().map(indices).collect(),
            set_of,
            lost_names,
        };
        if contents.hides_numbers {
            membership.groups.iter_mut().for_each(Group::hide_number);
        }
        membership.keep_distinct_sets();
        membership
    }

    /// Keeps one copy of each cell, in the groups of all. MSH 2.2 lists a cell once for each group.
    ///
    /// Copies in one and the same group are found only by the slower search `everywhere`.
    pub fn unite_copies(
        &mut self,
        cells: &mut Simplices,
        width: usize,
        node_count: usize,
        everywhere: bool,
    ) {
        const UNSEEN: u32 = u32::MAX;
        const MIXED: u32 = u32::MAX - 1;
        // Copies in different sets have only corners where sets mix, so few cells need a look-up.
        let mut around = vec![if everywhere { MIXED } else { UNSEEN }; node_count];
        for (corners, &set) in cells.corners.chunks_exact(width).zip(&self.set_of) {
            for &corner in corners {
                let seen = &mut around[corner as usize];
                *seen = if *seen == UNSEEN || *seen == set {
                    set
                } else {
                    MIXED
                };
            }
        }
        let mut firsts = HashMap::new();
        let mut unions = HashMap::new();
        let mut kept = 0;
        for cell in 0..self.set_of.len() {
            let corners = &cells.corners[cell * width..][..width];
            if corners
                .iter()
                .all(|&corner| around[corner as usize] == MIXED)
            {
                let first = *firsts
                    .entry(sorted(corners.iter().copied()))
                    .or_insert(kept);
                if first != kept {
                    let pair = [first, cell].map(|copy| self.set_of[copy]);
                    self.set_of[first] = *unions.entry(pair).or_insert_with(|| {
                        let both = pair.iter().flat_map(|&set| &self.sets[set as usize]);
                        let union: BTreeSet<usize> = both.copied().collect();
                        self.sets.push(Vec::from_iter(union));
                        self.sets.len() as u32 - 1
                    });
                    continue;
                }
            }
            if kept != cell {
                cells
                    .corners
                    .copy_within(cell * width..(cell + 1) * width, kept * width);
                cells.offsets[kept] = cells.offsets[cell];
                self.set_of[kept] = self.set_of[cell];
            }
            kept += 1;
        }
        cells.corners.truncate(kept * width);
        cells.offsets.truncate(kept);
        self.set_of.truncate(kept);
        self.keep_distinct_sets();
    }

    /// Leaves only the sets in use, each once, in ascending order.
    fn keep_distinct_sets(&mut self) {
        let used = self.set_of.chunk_by(|a, b| a == b);
        let distinct: BTreeSet<_> = used.map(|run| &self.sets[run[0] as usize]).collect();
        let distinct: Vec<Vec<usize>> = distinct.into_iter().cloned().collect();
        let place = |set| distinct.binary_search(set).unwrap_or(0) as u32;
        let places: Vec<u32> = self.sets.iter().map(place).collect();
        self.set_of
            .iter_mut()
            .for_each(|set| *set = places[*set as usize]);
        self.sets = distinct;
    }

    /// A name for each set.
    pub fn set_names(&self) -> Vec<String> {
        let name = |set: &Vec<usize>| {
            let labels: Vec<&str> = set
                .iter()
                .map(|&group| self.groups[group].label())
                .collect();
            if set.is_empty() {
                "no group".to_owned()
            } else {
                labels.join(" + ")
            }
        };
        self.sets.iter().map(name).collect()
    }

    /// For each group, the corners of its simplices.
    pub fn corners_by_group(&self, corners: &[u32], width: usize) -> Vec<Vec<u32>> {
        let mut lists = vec![Vec::new(); self.groups.len()];
        for (corners, &set) in corners.chunks_exact(width).zip(&self.set_of) {
            for &group in &self.sets[set as usize] {
                lists[group].extend(corners);
            }
        }
        lists
    }
}

/// A key for a simplex that does not depend on the order of its corners.
pub(crate) fn sorted(corners: impl Iterator<Item = u32>) -> [u32; 4] {
    let mut key = [u32::MAX; 4];
    key.iter_mut()
        .zip(corners)
        .for_each(|(slot, corner)| *slot = corner);
    key.sort_unstable();
    key
}
