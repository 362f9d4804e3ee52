//! What a front leaves for its parent, and how the parent adds it up.
//!
//! Each strip is an allocation of its own, and is freed as soon as the parent has taken it in. So a front
//! needs little more memory than the larger of its own update and its children's.

use std::collections::VecDeque;
use std::marker::PhantomData;

use super::number::Number;
use super::strips::{SHARED, Strip, cuts, entries};
use crate::error::SolverError;
use crate::multifrontal::buffer::Buffer;
use crate::multifrontal::front::{Front, in_turn};

/// The strips that are formed at once, before those of the children are freed.
const BATCH: usize = 4;

/// One side's lower triangle on a front's boundary.
pub(super) struct Update<'f, T> {
    front: &'f Front,
    /// With their columns counted as the front's rows are.
    strips: VecDeque<Strip<Buffer>>,
    entry: PhantomData<T>,
}

/// The entries of a `front`'s update.
pub(super) fn update_entries(front: &Front) -> usize {
    entries(front.boundary.len(), front.boundary.len())
}

impl<'f, T: Number> Update<'f, T> {
    /// Adds the updates of a `front`'s `children` to the strips of its `panel`, and returns the rest of their sum.
    pub(super) fn gather(
        front: &'f Front,
        mut children: Vec<Self>,
        panel: &mut [Strip<&mut [T]>],
    ) -> Result<Self, SolverError> {
        let (size, mut strips) = (front.size(), Vec::new());
        in_turn(
            size >= SHARED,
            panel.iter_mut(),
            |target| children.iter().for_each(|child| child.add_to(target)),
            drop,
        );
        let mut cuts = cuts(front.pivots..size).peekable();
        while let Some(next) = cuts.peek() {
            children
                .iter_mut()
                .for_each(|child| child.free_before(next.start));
            let sum = |columns: std::ops::Range<usize>| {
                let height = size - columns.start;
                let mut strip = Strip {
                    entries: Buffer::zeros(height * columns.len() * size_of::<T>() / 8)?,
                    columns,
                    height,
                };
                children
                    .iter()
                    .for_each(|child| child.add_to(&mut strip.borrowed()));
                Ok(strip)
            };
            in_turn(size >= SHARED, cuts.by_ref().take(BATCH), sum, |strip| {
                strips.push(strip)
            });
        }
        Ok(Self {
            front,
            strips: strips.into_iter().collect::<Result<_, _>>()?,
            entry: PhantomData,
        })
    }

    pub(super) fn strips_mut(&mut self) -> impl Iterator<Item = Strip<&mut [T]>> {
        self.strips.iter_mut().map(Strip::borrowed)
    }

    /// Frees the strips that lie wholly before the parent's `column`.
    fn free_before(&mut self, column: usize) {
        let Front {
            in_parent, pivots, ..
        } = self.front;
        let is_before =
            |strip: &Strip<_>| (in_parent[strip.columns.end - 1 - pivots] as usize) < column;
        while self.strips.front().is_some_and(is_before) {
            self.strips.pop_front();
        }
    }

    /// Adds the columns that fall in a strip of the parent's.
    fn add_to(&self, target: &mut Strip<&mut [T]>) {
        let (rows, pivots, top) = (
            &self.front.in_parent,
            self.front.pivots,
            target.columns.start,
        );
        let [from, to] =
            [top, target.columns.end].map(|end| rows.partition_point(|&row| (row as usize) < end));
        for source in &self.strips {
            let (first, entries) = (
                source.columns.start - pivots,
                bytemuck::cast_slice::<_, T>(&source.entries),
            );
            for index in from.max(first)..to.min(source.columns.end - pivots) {
                let (place, column) = (index - first, target.column_mut(rows[index] as usize));
                let entries = &entries[place * source.height..][place..source.height];
                for (&row, &entry) in rows[index..].iter().zip(entries) {
                    column[row as usize - top] += entry;
                }
            }
        }
    }
}
