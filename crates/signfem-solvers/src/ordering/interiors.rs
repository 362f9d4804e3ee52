//! Static condensation: the unknowns inside a cell are eliminated first, each cell's as a block of its own.
//!
//! They show in the pattern, as unknowns whose neighbours are all neighbours of each other. So eliminating
//! them fills nothing in, and only the skeleton that is left has to be dissected.

use rayon::prelude::*;

use super::tree::{Dissection, Tree};
use crate::sparse::Rows;

/// Fewer unknowns do not repay a front of their own. A triangle has so many from degree 5 on.
const FEWEST: usize = 6;

pub(super) struct Interiors<'a> {
    rows: Rows<'a>,
    /// The unknowns of each.
    cells: Vec<Vec<u32>>,
    pub(super) is_interior: Vec<bool>,
}

/// A cell, with the position of the first unknown of the skeleton that it touches.
type Attached<'a> = (usize, &'a [u32]);

impl<'a> Interiors<'a> {
    /// Among the first `count` unknowns.
    pub(super) fn find(rows: Rows<'a>, count: usize) -> Self {
        let cells: Vec<_> = (0..count)
            .into_par_iter()
            .with_min_len(1024)
            .filter_map(|first| interior(rows, first, count))
            .collect();
        let mut is_interior = vec![false; count];
        for &unknown in cells.iter().flatten() {
            is_interior[unknown as usize] = true;
        }
        Self {
            rows,
            cells,
            is_interior,
        }
    }

    /// Makes each cell a child of the first block of the `skeleton` that it touches.
    pub(super) fn prepend(&self, skeleton: Dissection) -> Dissection {
        if self.cells.is_empty() {
            return skeleton;
        }
        let mut position = vec![usize::MAX; self.rows.count()];
        for (place, &unknown) in skeleton.ordering.iter().enumerate() {
            position[unknown as usize] = place;
        }
        let first_touched = |cell: &[u32]| {
            let touched = self.rows.columns(cell[0] as usize).iter();
            touched.fold(skeleton.tree.size, |least, &other| {
                least.min(position[other])
            })
        };
        let mut cells: Vec<Attached<'_>> = (self.cells.iter())
            .map(|cell| (first_touched(cell), &cell[..]))
            .collect();
        cells.sort_unstable();
        let mut ordering = Vec::with_capacity(self.is_interior.len());
        let tree = attach(&skeleton.tree, 0, &skeleton.ordering, &cells, &mut ordering);
        Dissection { ordering, tree }
    }
}

/// The interior whose first unknown is this one, if there is one.
fn interior(rows: Rows<'_>, first: usize, count: usize) -> Option<Vec<u32>> {
    let (neighbours, mut alike) = (rows.columns(first), 0);
    for &other in neighbours {
        let length = rows.range(other).len();
        if length < neighbours.len() || (length == neighbours.len() && other < first) {
            return None;
        }
        alike += usize::from(length == neighbours.len() && other < count);
    }
    let touches_all = |&other: &usize| {
        let mut touched = rows.columns(other).iter();
        (neighbours.iter()).all(|wanted| touched.find(|&found| found >= wanted) == Some(wanted))
    };
    let is_inside = |&&other: &&usize| other < count && rows.range(other).len() == neighbours.len();
    (alike >= FEWEST && neighbours.contains(&first) && neighbours.iter().all(touches_all)).then(
        || {
            neighbours
                .iter()
                .filter(is_inside)
                .map(|&other| other as u32)
                .collect()
        },
    )
}

/// Appends to `ordering` the subtree of the `skeleton` from `start` on, with the `cells` that first touch it.
fn attach(
    tree: &Tree,
    start: usize,
    skeleton: &[u32],
    mut cells: &[Attached<'_>],
    ordering: &mut Vec<u32>,
) -> Tree {
    let (before, mut next, mut children) = (ordering.len(), start, Vec::new());
    for child in &tree.children {
        let (own, later) = cells.split_at(cells.partition_point(|cell| cell.0 < next + child.size));
        children.push(attach(child, next, skeleton, own, ordering));
        (next, cells) = (next + child.size, later);
    }
    for (_, cell) in cells {
        children.push(Tree::leaf(cell.len()));
        ordering.extend_from_slice(cell);
    }
    ordering.extend_from_slice(&skeleton[next..start + tree.size]);
    Tree {
        size: ordering.len() - before,
        children,
    }
}
