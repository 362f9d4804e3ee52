//! The symbolic phase: which rows each front of the tree holds.

use sprs::CsMat;

use crate::ordering::{LARGE, Tree};
use crate::sparse::Rows;

/// A symmetric matrix, read in the elimination's ordering.
pub(super) struct Permuted<'a> {
    rows: Rows<'a>,
    entries: &'a [f64],
    ordering: &'a [u32],
    position: &'a [u32],
}

impl<'a> Permuted<'a> {
    pub(super) fn new(matrix: &'a CsMat<f64>, ordering: &'a [u32], position: &'a [u32]) -> Self {
        Self {
            rows: Rows::of(matrix),
            entries: matrix.data(),
            ordering,
            position,
        }
    }

    pub(super) fn size(&self) -> usize {
        self.ordering.len()
    }

    /// The positions and entries of the column at `position`.
    pub(super) fn column(&self, position: usize) -> impl Iterator<Item = (u32, &f64)> {
        let unknown = self.ordering[position] as usize;
        self.rows
            .columns(unknown)
            .iter()
            .map(|&row| self.position[row])
            .zip(&self.entries[self.rows.range(unknown)])
    }
}

/// A dense block of the factor: the columns of one separator or leaf, on its own rows and its boundary's.
///
/// The factor stores a subtree as its children's subtrees, then the front's own panel by columns.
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
    pub(super) children: Option<Box<[Front; 2]>>,
}

impl Front {
    pub(super) fn analyse(matrix: &Permuted<'_>, tree: &Tree, start: usize) -> Self {
        let end = start + tree.size;
        let mut children = tree.children.as_deref().map(|[first, second]| {
            let (left, right) = (
                || Self::analyse(matrix, first, start),
                || Self::analyse(matrix, second, start + first.size),
            );
            Box::new(<[Self; 2]>::from(both(tree.size, left, right)))
        });
        let first = children.as_ref().map_or(start, |children| children[1].end);
        let mut boundary = Vec::with_capacity(128);
        for position in first..end {
            boundary.extend(
                matrix
                    .column(position)
                    .map(|(row, _)| row)
                    .filter(|&row| row as usize >= end),
            );
        }
        for child in children.iter().flat_map(|children| children.iter()) {
            boundary.extend(child.boundary.iter().filter(|&&row| row as usize >= end));
        }
        boundary.sort_unstable();
        boundary.dedup();
        let pivots = end - first;
        let mut storage = pivots * (pivots + boundary.len());
        for child in children.iter_mut().flat_map(|children| children.iter_mut()) {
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
            children,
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

    /// The entries of update matrices alive at once, with both children under way.
    pub(super) fn workspace(&self) -> usize {
        let update = self.boundary.len().pow(2);
        self.children.as_deref().map_or(update, |[first, second]| {
            let merging = update + first.boundary.len().pow(2) + second.boundary.len().pow(2);
            if self.end - self.start < LARGE {
                merging
            } else {
                merging.max(first.workspace() + second.workspace())
            }
        })
    }
}

/// Runs both tasks, at once if their subtree has enough `unknowns` to repay it.
pub(super) fn both<A: Send, B: Send>(
    unknowns: usize,
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    if unknowns < LARGE {
        (first(), second())
    } else {
        rayon::join(first, second)
    }
}
