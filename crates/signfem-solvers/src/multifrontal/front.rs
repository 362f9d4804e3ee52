//! The symbolic phase: which rows each front of the tree holds.

use rayon::prelude::*;

use crate::error::SolverError;
use crate::ordering::{LARGE, Tree};
use crate::sparse::Rows;

/// A matrix whose outer index is taken for its columns, read in the elimination's ordering.
pub(super) struct Permuted<'a, T> {
    rows: Rows<'a>,
    entries: &'a [T],
    ordering: &'a [u32],
    position: &'a [u32],
}

impl<'a, T> Permuted<'a, T> {
    pub(super) fn new(
        rows: Rows<'a>,
        entries: &'a [T],
        ordering: &'a [u32],
        position: &'a [u32],
    ) -> Self {
        Self {
            rows,
            entries,
            ordering,
            position,
        }
    }

    pub(super) fn size(&self) -> usize {
        self.ordering.len()
    }

    /// The positions and entries of the column at `position`.
    pub(super) fn column(&self, position: usize) -> impl Iterator<Item = (u32, &T)> {
        let unknown = self.ordering[position] as usize;
        (self.rows.columns(unknown).iter())
            .map(|&row| self.position[row])
            .zip(&self.entries[self.rows.range(unknown)])
    }

    /// Those on the diagonal and below it.
    pub(super) fn lower_column(&self, position: usize) -> impl Iterator<Item = (u32, &T)> {
        self.column(position)
            .filter(move |&(row, _)| row as usize >= position)
    }
}

/// A dense block of the factor: the columns of one separator or leaf, on its own rows and its boundary's.
///
/// The factor stores a subtree as its children's subtrees, then the front's own panel.
pub(super) struct Front {
    /// The subtree holds the positions `start..end`, of which the last `pivots` are the front's own.
    pub(super) start: usize,
    pub(super) end: usize,
    pub(super) pivots: usize,
    /// The later positions that the subtree touches, rising.
    pub(super) boundary: Vec<u32>,
    /// The row of the parent's front for each of them.
    pub(super) in_parent: Vec<u32>,
    /// The subtree's entries in the factor.
    pub(super) storage: usize,
    /// Where the front's own panel begins in the factor.
    pub(super) offset: usize,
    pub(super) children: Vec<Front>,
}

/// The entries of a panel with so many pivots and rows.
type Layout = fn(usize, usize) -> usize;

impl Front {
    /// The root of all fronts.
    pub(super) fn analyse<T: Sync>(matrix: &Permuted<'_, T>, tree: &Tree, layout: Layout) -> Self {
        let mut root = Self::subtree(matrix, tree, 0, layout);
        root.place(0);
        root
    }

    fn subtree<T: Sync>(
        matrix: &Permuted<'_, T>,
        tree: &Tree,
        start: usize,
        layout: Layout,
    ) -> Self {
        let (end, mut first) = (start + tree.size, start);
        let subtrees = tree.children.iter().map(|child| {
            first += child.size;
            (child, first - child.size)
        });
        let mut children = Vec::with_capacity(tree.children.len());
        in_turn(
            tree.size >= LARGE,
            subtrees,
            |(child, start)| Self::subtree(matrix, child, start, layout),
            |child| children.push(child),
        );
        let mut boundary = Vec::with_capacity(128);
        for position in first..end {
            let rows = matrix.column(position).map(|(row, _)| row);
            boundary.extend(rows.filter(|&row| row as usize >= end));
        }
        for child in &children {
            boundary.extend(child.boundary.iter().filter(|&&row| row as usize >= end));
        }
        boundary.sort_unstable();
        boundary.dedup();
        let pivots = end - first;
        let mut storage = layout(pivots, pivots + boundary.len());
        for child in &mut children {
            storage += child.storage;
            let mut next = 0;
            let rows = child.boundary.iter().map(|&position| {
                if (position as usize) < end {
                    return position - first as u32;
                }
                while boundary[next] < position {
                    next += 1;
                }
                (pivots + next) as u32
            });
            child.in_parent = rows.collect();
        }
        Self {
            start,
            end,
            pivots,
            boundary: boundary.as_slice().into(),
            in_parent: Vec::new(),
            storage,
            offset: 0,
            children,
        }
    }

    /// Puts the subtree at this `offset` in the factor.
    fn place(&mut self, offset: usize) {
        self.offset = offset;
        for child in &mut self.children {
            child.place(self.offset);
            self.offset += child.storage;
        }
    }

    /// The position of the front's first own unknown.
    pub(super) fn first(&self) -> usize {
        self.end - self.pivots
    }

    /// The rows of the front.
    pub(super) fn size(&self) -> usize {
        self.pivots + self.boundary.len()
    }

    /// The row that holds a `position`, which is not before the front's first.
    #[inline]
    pub(super) fn row_of(&self, position: u32) -> Result<usize, SolverError> {
        if (position as usize) < self.end {
            return Ok(position as usize - self.first());
        }
        let place = self.boundary.binary_search(&position);
        place
            .map(|place| self.pivots + place)
            .map_err(|_| SolverError::Pattern)
    }

    /// Whether the subtree repays a second thread.
    pub(super) fn is_large(&self) -> bool {
        self.end - self.start >= LARGE
    }

    /// Gives each child its `share`, if it has one, and then `take`s the results of their `work` in turn.
    pub(super) fn for_children<'f, S: Send, R: Send>(
        &'f self,
        mut share: impl FnMut(&Self) -> Option<S>,
        work: impl Fn(&'f Self, S) -> R + Sync,
        mut take: impl FnMut(&'f Self, R),
    ) {
        in_turn(
            self.is_large(),
            (self.children.iter()).filter_map(|child| Some((child, share(child)?))),
            |(child, share)| (child, work(child, share)),
            |(child, result)| take(child, result),
        );
    }
}

/// Does the `work` on all `items`, at once if it `is_parallel`, and `take`s the results in their sequence.
pub(super) fn in_turn<I: Send, R: Send>(
    is_parallel: bool,
    items: impl Iterator<Item = I>,
    work: impl Fn(I) -> R + Sync,
    take: impl FnMut(R),
) {
    if is_parallel {
        let items = Vec::from_iter(items).into_par_iter().with_max_len(1);
        items
            .map(&work)
            .collect::<Vec<_>>()
            .into_iter()
            .for_each(take);
    } else {
        items.map(work).for_each(take);
    }
}
