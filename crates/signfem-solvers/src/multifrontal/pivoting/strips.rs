//! A lower triangle or trapezoid, stored as strips of columns that each begin at their own diagonal.

use std::ops::Range;

use faer::{MatMut, MatRef};

use crate::multifrontal::buffer::Buffer;

/// The most columns of a strip: enough for products at full speed, and few beside a large front's.
pub(super) const WIDTH: usize = 96;
/// With so many rows, a front's strips repay a second thread.
pub(super) const SHARED: usize = 384;

/// Cuts `columns` into ranges of about equal width.
pub(super) fn cuts(columns: Range<usize>) -> impl DoubleEndedIterator<Item = Range<usize>> {
    let width = match columns.len() {
        ..=WIDTH => WIDTH,
        // The kernels work on eight columns at a time.
        all => all.div_ceil(all.div_ceil(WIDTH)).next_multiple_of(8),
    };
    (columns.clone().step_by(width)).map(move |first| first..columns.end.min(first + width))
}

/// The entries of the first so many `columns` of a front with so many `rows`.
pub(super) fn entries(columns: usize, rows: usize) -> usize {
    (cuts(0..columns).map(|cut| cut.len() * (rows - cut.start))).sum()
}

/// The `columns` of a front, from the row of the first of them down.
pub(super) struct Strip<S> {
    pub(super) columns: Range<usize>,
    pub(super) height: usize,
    pub(super) entries: S,
}

/// The strips in `entries`, of the first so many `columns` of a front with so many `rows`.
pub(super) fn strips<T>(
    mut entries: &[T],
    columns: usize,
    rows: usize,
) -> impl Iterator<Item = Strip<&[T]>> {
    cuts(0..columns).map_while(move |columns| {
        let height = rows - columns.start;
        Some(Strip {
            entries: entries.split_off(..height * columns.len())?,
            columns,
            height,
        })
    })
}

/// The same, to be changed.
pub(super) fn strips_mut<T>(
    mut entries: &mut [T],
    columns: usize,
    rows: usize,
) -> impl Iterator<Item = Strip<&mut [T]>> {
    cuts(0..columns).map_while(move |columns| {
        let height = rows - columns.start;
        Some(Strip {
            entries: entries.split_off_mut(..height * columns.len())?,
            columns,
            height,
        })
    })
}

/// The same, from the last to the first.
pub(super) fn strips_reversed<T>(
    mut entries: &[T],
    columns: usize,
    rows: usize,
) -> impl Iterator<Item = Strip<&[T]>> {
    cuts(0..columns).rev().map_while(move |columns| {
        let height = rows - columns.start;
        Some(Strip {
            entries: entries.split_off(entries.len() - height * columns.len()..)?,
            columns,
            height,
        })
    })
}

impl<'a, T> Strip<&'a [T]> {
    /// The square on the diagonal, and the rectangle below it.
    pub(super) fn parts(&self) -> (MatRef<'a, T>, MatRef<'a, T>) {
        let width = self.columns.len();
        MatRef::from_column_major_slice(self.entries, self.height, width).split_at_row(width)
    }
}

impl<T> Strip<&mut [T]> {
    /// The square on the diagonal, and the rectangle below it.
    pub(super) fn parts_mut(&mut self) -> (MatMut<'_, T>, MatMut<'_, T>) {
        let width = self.columns.len();
        MatMut::from_column_major_slice_mut(self.entries, self.height, width)
            .split_at_row_mut(width)
    }

    /// One of the front's columns, from the strip's first row down.
    pub(super) fn column_mut(&mut self, column: usize) -> &mut [T] {
        &mut self.entries[(column - self.columns.start) * self.height..][..self.height]
    }
}

impl Strip<Buffer> {
    pub(super) fn borrowed<T: bytemuck::Pod>(&mut self) -> Strip<&mut [T]> {
        Strip {
            columns: self.columns.clone(),
            height: self.height,
            entries: bytemuck::cast_slice_mut(&mut self.entries),
        }
    }
}
