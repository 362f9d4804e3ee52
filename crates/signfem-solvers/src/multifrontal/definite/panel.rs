//! Substitution with one front's columns of the factor, on a work array stored by columns.

use std::array::from_fn;
use std::iter::Sum;

use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::{
    solve_lower_triangular_in_place, solve_upper_triangular_in_place,
};
use faer::prelude::{Reborrow, ReborrowMut};
use faer::traits::RealField;
use faer::{Accum, MatMut, MatRef};

use crate::entry::parallelism;
use crate::multifrontal::front::Front;
use crate::multifrontal::sweeps::Panels;

/// The precision of a factor, and of the substitutions with it.
pub(super) trait Real: RealField + Copy + Default + From<i8> + Sum {}

impl Real for f32 {}
impl Real for f64 {}

/// Up to this many right-hand sides, reading the panel is the whole cost, and faer would repack it.
const NARROW: usize = 4;
/// The columns of the panel that are read together.
const GROUP: usize = 4;
/// The rows that are read together.
const RUN: usize = 4;

/// The whole factor: each front's panel, by columns.
pub(super) struct Columns<'a, R>(pub(super) &'a [R]);

impl<R> Columns<'_, R> {
    fn panel(&self, front: &Front) -> Panel<'_, R> {
        Panel {
            entries: &self.0[front.offset..][..front.pivots * front.size()],
            height: front.size(),
        }
    }
}

impl<R: Real> Panels<R> for Columns<'_, R> {
    fn forward(&self, front: &Front, work: &mut [R]) {
        self.panel(front).forward(work);
    }

    fn backward(&self, front: &Front, work: &mut [R]) {
        self.panel(front).backward(work);
    }
}

/// The columns of `height` entries each: a lower triangle on top of a rectangle.
struct Panel<'a, R> {
    entries: &'a [R],
    height: usize,
}

impl<R: Real> Panel<'_, R> {
    /// Solves with the triangle, and takes the rectangle's product from the rows below.
    fn forward(&self, work: &mut [R]) {
        let Some((pivots, width)) = self.shape(work) else {
            return;
        };
        if width <= NARROW {
            return self.groups().for_each(|group| {
                work.chunks_exact_mut(self.height)
                    .for_each(|column| group.forward(column))
            });
        }
        let (diagonal, below) =
            MatRef::from_column_major_slice(self.entries, self.height, pivots).split_at_row(pivots);
        let (mut solved, rest) =
            MatMut::from_column_major_slice_mut(work, self.height, width).split_at_row_mut(pivots);
        let threads = parallelism(self.entries.len() * width);
        solve_lower_triangular_in_place(diagonal, solved.rb_mut(), threads);
        matmul(rest, Accum::Add, below, solved.rb(), R::from(-1), threads);
    }

    /// The transpose of [`Self::forward`].
    fn backward(&self, work: &mut [R]) {
        let Some((pivots, width)) = self.shape(work) else {
            return;
        };
        if width <= NARROW {
            return self.groups().rev().for_each(|group| {
                work.chunks_exact_mut(self.height)
                    .for_each(|column| group.backward(column))
            });
        }
        let (diagonal, below) =
            MatRef::from_column_major_slice(self.entries, self.height, pivots).split_at_row(pivots);
        let (mut solved, known) =
            MatMut::from_column_major_slice_mut(work, self.height, width).split_at_row_mut(pivots);
        let threads = parallelism(self.entries.len() * width);
        matmul(
            solved.rb_mut(),
            Accum::Add,
            below.transpose(),
            known.rb(),
            R::from(-1),
            threads,
        );
        solve_upper_triangular_in_place(diagonal.transpose(), solved, threads);
    }

    /// The number of the panel's columns, and of the work array's.
    fn shape(&self, work: &[R]) -> Option<(usize, usize)> {
        (!self.entries.is_empty())
            .then(|| (self.entries.len() / self.height, work.len() / self.height))
    }

    fn groups(&self) -> impl DoubleEndedIterator<Item = Group<'_, R>> {
        let (height, pivots) = (self.height, self.entries.len() / self.height);
        (0..pivots).step_by(GROUP).map(move |first| {
            let count = GROUP.min(pivots - first);
            let column = |index: usize| {
                &self.entries[(first + index.min(count - 1)) * height..][first..height]
            };
            Group {
                first,
                count,
                columns: from_fn(column),
            }
        })
    }
}

/// `count` columns, from the row of the `first` one's diagonal. The last is repeated to fill the array.
struct Group<'a, R> {
    first: usize,
    count: usize,
    columns: [&'a [R]; GROUP],
}

impl<R: Real> Group<'_, R> {
    fn forward(&self, work: &mut [R]) {
        let (pivots, rest) = work[self.first..].split_at_mut(self.count);
        let mut x = [R::default(); GROUP];
        for index in 0..pivots.len() {
            let known: R = (0..index)
                .map(|other| self.columns[other][index] * x[other])
                .sum();
            x[index] = (pivots[index] - known) / self.columns[index][index];
            pivots[index] = x[index];
        }
        let [a, b, c, d] = self
            .columns
            .map(|column| &column[self.count..][..rest.len()]);
        for (row, entry) in rest.iter_mut().enumerate() {
            *entry -= (a[row] * x[0] + b[row] * x[1]) + (c[row] * x[2] + d[row] * x[3]);
        }
    }

    fn backward(&self, work: &mut [R]) {
        let (pivots, rest) = work[self.first..].split_at_mut(self.count);
        let (runs, odd) = rest.as_chunks::<RUN>();
        let below = self
            .columns
            .map(|column| column[self.count..].as_chunks::<RUN>());
        let columns = below.map(|(column, _)| &column[..runs.len()]);
        // Separate sums for the places in a run, which the compiler can keep in vector registers.
        let mut sums = [[R::default(); RUN]; GROUP];
        for (index, run) in runs.iter().enumerate() {
            for (sums, column) in sums.iter_mut().zip(columns) {
                *sums = from_fn(|place| sums[place] + column[index][place] * run[place]);
            }
        }
        for index in (0..pivots.len()).rev() {
            let ends = below[index].1.iter().zip(odd);
            let inside = self.columns[index].iter().zip(&*pivots).skip(index + 1);
            let known: R = ends
                .chain(inside)
                .map(|(&entry, &value)| entry * value)
                .sum();
            pivots[index] = (pivots[index] - known - sums[index].into_iter().sum::<R>())
                / self.columns[index][index];
        }
    }
}
