//! Forward and backward substitution, through only the fronts that hold or lead to chosen rows.
//!
//! `positions` are the chosen rows of a subtree, rising, and `values` has one row of the block for
//! each. A front's work array holds its rows by columns.

use std::ops::AddAssign;

use super::front::Front;

/// A factor, as what each front's panel does to its work array.
pub(super) trait Panels<T>: Sync {
    /// Solves for the front's own rows, and takes their share from the boundary's.
    fn forward(&self, front: &Front, work: &mut [T]);
    /// Solves for the front's own rows, given the solution on the boundary.
    fn backward(&self, front: &Front, work: &mut [T]);
}

/// The chosen rows of a subtree.
struct Share<'a, T> {
    positions: &'a [u32],
    values: &'a mut [T],
    width: usize,
}

impl<T> Share<'_, T> {
    /// Splits off the rows before the position `end`, if there are any.
    fn before(&mut self, end: usize) -> Option<Self> {
        let count = (self.positions).partition_point(|&position| (position as usize) < end);
        let share = Self {
            positions: self.positions.split_off(..count)?,
            values: self.values.split_off_mut(..count * self.width)?,
            width: self.width,
        };
        (count > 0).then_some(share)
    }

    /// Calls `visit` with each value, all of them the `front`'s own, and its entry of `work`.
    fn exchange(&mut self, front: &Front, work: &mut [T], visit: impl Fn(&mut T, &mut T)) {
        let rows = self.values.chunks_exact_mut(self.width.max(1));
        for (&position, values) in self.positions.iter().zip(rows) {
            let row = position as usize - front.first();
            for (column, value) in values.iter_mut().enumerate() {
                visit(value, &mut work[column * front.size() + row]);
            }
        }
    }
}

impl Front {
    /// Appends, rising, the own positions of each front that holds or leads to one of `positions`.
    pub(super) fn reach(&self, positions: &[u32], reached: &mut Vec<u32>) {
        if positions.is_empty() {
            return;
        }
        for child in &self.children {
            let [from, to] = [child.start, child.end]
                .map(|end| positions.partition_point(|&position| (position as usize) < end));
            child.reach(&positions[from..to], reached);
        }
        reached.extend(self.first() as u32..self.end as u32);
    }

    /// A work array with zeros on the pivots, and `known(row, column)` on the boundary.
    pub(super) fn work<T: Copy + Default>(
        &self,
        width: usize,
        known: impl Fn(usize, usize) -> T,
    ) -> Vec<T> {
        let mut work = Vec::with_capacity(self.size() * width);
        for column in 0..width {
            work.resize(work.len() + self.pivots, T::default());
            work.extend((0..self.boundary.len()).map(|row| known(row, column)));
        }
        work
    }

    /// Solves with the lower factor. Returns the work array, whose boundary rows are the load passed on; it is
    /// empty where no row was chosen.
    pub(super) fn forward<T: Copy + Default + AddAssign + Send>(
        &self,
        factor: &impl Panels<T>,
        positions: &[u32],
        values: &mut [T],
        width: usize,
    ) -> Vec<T> {
        if positions.is_empty() {
            return Vec::new();
        }
        let mut rows = Share {
            positions,
            values,
            width,
        };
        let (size, mut below) = (self.size(), rows.before(self.first()));
        let mut work = vec![T::default(); size * width];
        rows.exchange(self, &mut work, |value, entry| *entry = *value);
        self.for_children(
            |child| below.as_mut()?.before(child.end),
            |child, share| child.forward(factor, share.positions, share.values, width),
            |child, load| {
                let sources = load.chunks_exact(child.size().max(1));
                for (source, target) in sources.zip(work.chunks_exact_mut(size.max(1))) {
                    for (&row, &value) in child.in_parent.iter().zip(&source[child.pivots..]) {
                        target[row as usize] += value;
                    }
                }
            },
        );
        factor.forward(self, &mut work);
        rows.exchange(self, &mut work, |value, entry| *value = *entry);
        work
    }

    /// Solves with the upper factor, given a work array with the solution on the boundary.
    pub(super) fn backward<T: Copy + Default + Send + Sync>(
        &self,
        factor: &impl Panels<T>,
        positions: &[u32],
        values: &mut [T],
        mut work: Vec<T>,
    ) {
        let Some(width) = values.len().checked_div(positions.len()) else {
            return;
        };
        let mut rows = Share {
            positions,
            values,
            width,
        };
        let (size, mut below) = (self.size(), rows.before(self.first()));
        rows.exchange(self, &mut work, |value, entry| *entry = *value);
        factor.backward(self, &mut work);
        rows.exchange(self, &mut work, |value, entry| *value = *entry);
        self.for_children(
            |child| below.as_mut()?.before(child.end),
            |child, share| {
                let known =
                    |row: usize, column| work[column * size + child.in_parent[row] as usize];
                child.backward(
                    factor,
                    share.positions,
                    share.values,
                    child.work(width, known),
                );
            },
            |_, ()| {},
        );
    }
}
