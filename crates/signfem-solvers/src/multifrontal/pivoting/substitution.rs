//! Substitution with one front's strips of the factor, on a work array stored by columns.

use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::{
    solve_unit_lower_triangular_in_place, solve_unit_upper_triangular_in_place,
};
use faer::prelude::{Reborrow, ReborrowMut};
use faer::{Accum, MatMut};

use super::number::{Number, dot, subtract};
use super::square::{Pivot, divide};
use super::strips::{Strip, entries, strips, strips_reversed};
use crate::chunks::vectorised;
use crate::entry::parallelism;
use crate::multifrontal::front::Front;
use crate::multifrontal::sweeps::Panels;

/// Up to this many right-hand sides, reading the strip is the whole cost, and faer would repack it.
const NARROW: usize = 2;

pub(super) struct Substitution<'a, T> {
    pub(super) factor: &'a [T],
    /// At each position.
    pub(super) pivots: &'a [Pivot<T>],
    pub(super) sides: usize,
}

impl<T: Number> Substitution<'_, T> {
    fn panel(&self, front: &Front, side: usize) -> &[T] {
        let length = entries(front.pivots, front.size());
        &self.factor[self.sides * front.offset + side * length..][..length]
    }

    fn pivots(&self, front: &Front, strip: &Strip<&[T]>) -> &[Pivot<T>] {
        &self.pivots[front.first()..][strip.columns.clone()]
    }
}

impl<T: Number> Panels<T> for Substitution<'_, T> {
    fn forward(&self, front: &Front, work: &mut [T]) {
        let size = front.size();
        for strip in strips(self.panel(front, 0), front.pivots, size) {
            let (pivots, top) = (self.pivots(front, &strip), strip.columns.start);
            for column in work.chunks_exact_mut(size) {
                for (row, pivot) in pivots.iter().enumerate() {
                    column[top..].swap(row, pivot.exchanged.into());
                }
            }
            strip.forward(work, size);
            for column in work.chunks_exact_mut(size) {
                divide(pivots, &mut column[top..], 1, 1);
            }
        }
    }

    fn backward(&self, front: &Front, work: &mut [T]) {
        let size = front.size();
        for strip in strips_reversed(self.panel(front, self.sides - 1), front.pivots, size) {
            strip.backward(work, size);
            // Only a symmetric matrix had its columns exchanged.
            if self.sides == 1 {
                for column in work.chunks_exact_mut(size) {
                    for (row, pivot) in self.pivots(front, &strip).iter().enumerate().rev() {
                        column[strip.columns.start..].swap(row, pivot.exchanged.into());
                    }
                }
            }
        }
    }
}

impl<T: Number> Strip<&[T]> {
    /// Solves with the triangle, and takes the rectangle's product from the rows below.
    fn forward(&self, work: &mut [T], size: usize) {
        if work.len() <= NARROW * size {
            return vectorised(
                #[inline(always)]
                || {
                    for (row, factor) in self.entries.chunks_exact(self.height).enumerate() {
                        for column in work.chunks_exact_mut(size) {
                            let (solved, rest) = column[self.columns.start..].split_at_mut(row + 1);
                            subtract(rest, solved[row], &factor[row + 1..]);
                        }
                    }
                },
            );
        }
        let ((triangle, rectangle), (mut solved, rest)) = (self.parts(), self.rows_of(work, size));
        let threads = parallelism(self.entries.len() * solved.ncols());
        solve_unit_lower_triangular_in_place(triangle, solved.rb_mut(), threads);
        matmul(
            rest,
            Accum::Add,
            rectangle,
            solved.rb(),
            T::from(-1.0),
            threads,
        );
    }

    /// The transpose of [`Self::forward`].
    fn backward(&self, work: &mut [T], size: usize) {
        if work.len() <= NARROW * size {
            return vectorised(
                #[inline(always)]
                || {
                    for (row, factor) in self.entries.chunks_exact(self.height).enumerate().rev() {
                        for column in work.chunks_exact_mut(size) {
                            let (solved, known) =
                                column[self.columns.start..].split_at_mut(row + 1);
                            solved[row] -= dot(&factor[row + 1..], known);
                        }
                    }
                },
            );
        }
        let ((triangle, rectangle), (mut solved, known)) = (self.parts(), self.rows_of(work, size));
        let threads = parallelism(self.entries.len() * solved.ncols());
        matmul(
            solved.rb_mut(),
            Accum::Add,
            rectangle.transpose(),
            known.rb(),
            T::from(-1.0),
            threads,
        );
        solve_unit_upper_triangular_in_place(triangle.transpose(), solved, threads);
    }

    /// The rows of `work` beside the triangle, and those beside the rectangle.
    fn rows_of<'w>(&self, work: &'w mut [T], size: usize) -> (MatMut<'w, T>, MatMut<'w, T>) {
        let width = work.len() / size;
        MatMut::from_column_major_slice_mut(work, size, width)
            .get_mut(self.columns.start.., ..)
            .split_at_row_mut(self.columns.len())
    }
}
