//! The numeric phase: each front adds up its children's updates, and eliminates its own unknowns strip by strip.

use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::linalg::triangular_solve::solve_unit_lower_triangular_in_place;
use faer::prelude::{Reborrow, ReborrowMut};
use faer::{Accum, Mat, MatMut, MatRef, Par};

use super::number::Number;
use super::square::{Pivot, Square, divide};
use super::strips::{SHARED, Strip, strips_mut};
use super::update::Update;
use crate::chunks::vectorised;
use crate::context::{Context, Observer};
use crate::error::SolverError;
use crate::multifrontal::front::{Front, Permuted, in_turn};

/// The rows of a strip that stay in the cache while they are solved for.
const BAND: usize = 192;

pub(super) struct Elimination<'a, T> {
    pub(super) sides: Vec<Permuted<'a, T>>,
    /// What the row and the column at each position are multiplied by.
    pub(super) scales: &'a [f64],
    pub(super) context: Context<'a>,
}

type Strips<'a, T> = Vec<Strip<&'a mut [T]>>;

impl<T: Number> Elimination<'_, T> {
    /// Writes the subtree's part of the factor, and returns each side's update to the boundary.
    pub(super) fn subtree<'f>(
        &self,
        front: &'f Front,
        mut factor: &mut [T],
        mut pivots: &mut [Pivot<T>],
    ) -> Result<Vec<Update<'f, T>>, SolverError> {
        let (count, size) = (self.sides.len(), front.size());
        let mut results = Vec::with_capacity(front.children.len());
        front.for_children(
            |child| {
                (factor.split_off_mut(..count * child.storage))
                    .zip(pivots.split_off_mut(..child.end - child.start))
            },
            |child, (factor, pivots)| self.subtree(child, factor, pivots),
            |_, updates| results.push(updates.map(Vec::into_iter)),
        );
        let mut children = results.into_iter().collect::<Result<Vec<_>, _>>()?;
        self.context.pulse();
        let (mut sides, mut updates) = (Vec::new(), Vec::new());
        for (side, panel) in self.sides.iter().zip(equal_parts(factor, count)) {
            let mut panel = strips_mut(panel, front.pivots, size).collect();
            self.place_entries(front, side, &mut panel)?;
            let children = children.iter_mut().filter_map(Iterator::next).collect();
            updates.push(Update::gather(front, children, &mut panel)?);
            sides.push(panel);
        }
        for (strips, update) in sides.iter_mut().zip(&mut updates) {
            strips.extend(update.strips_mut());
        }
        let mut step = 0;
        while !pivots.is_empty() {
            let width = sides[0][step].columns.len();
            let own = pivots
                .split_off_mut(..width)
                .expect("one pivot for each column");
            self.eliminate(&mut sides, step, own);
            step += 1;
        }
        Ok(updates)
    }

    /// Copies the matrix's own entries into the front.
    fn place_entries(
        &self,
        front: &Front,
        side: &Permuted<'_, T>,
        strips: &mut Strips<'_, T>,
    ) -> Result<(), SolverError> {
        for strip in strips {
            let top = strip.columns.start;
            for column in strip.columns.clone() {
                let (position, target) = (front.first() + column, strip.column_mut(column));
                for (row, &entry) in side.lower_column(position) {
                    let scaled = entry * self.scales[position] * self.scales[row as usize];
                    target[front.row_of(row)? - top] = scaled;
                }
            }
        }
        Ok(())
    }

    /// Turns each side's strip at `step` into columns of the factor, and takes their product from the later strips.
    fn eliminate(&self, sides: &mut [Strips<'_, T>], step: usize, pivots: &mut [Pivot<T>]) {
        let (width, height) = (pivots.len(), sides[0][step].height);
        let (below, end) = (height - width, sides[0][step].columns.end);
        let (mut current, later): (Vec<_>, Vec<_>) = (sides.iter_mut())
            .filter_map(|strips| strips[step..].split_first_mut())
            .unzip();
        factorise_square(&mut current, pivots);
        if below == 0 {
            return;
        }
        let (last, undivided) = (current.len() - 1, solve_rectangles(&mut current, pivots));
        for strip in &mut current {
            let rectangle = &mut strip.entries[width..];
            vectorised(
                #[inline(always)]
                || divide(pivots, rectangle, height, below),
            );
        }
        for (side, (strip, later)) in current.iter_mut().zip(later).enumerate() {
            let columns = strip.parts_mut().1;
            let update = |target: &mut Strip<&mut [T]>| {
                if below >= SHARED {
                    self.context.pulse();
                }
                let rows = target.columns.start - end..;
                let across = undivided[last - side].subrows(rows.start, target.columns.len());
                subtract_product(target, columns.rb().get(rows, ..), across.transpose());
            };
            in_turn(below >= SHARED, later.iter_mut(), update, drop);
        }
    }
}

/// So many equal parts of `entries`, which may be empty.
fn equal_parts<T>(mut entries: &mut [T], count: usize) -> impl Iterator<Item = &mut [T]> {
    let length = entries.len() / count;
    (0..count).filter_map(move |_| entries.split_off_mut(..length))
}

fn factorise_square<T: Number>(sides: &mut [&mut Strip<&mut [T]>], pivots: &mut [Pivot<T>]) {
    let size = pivots.len();
    let mut squares = sides.iter_mut().map(|strip| Square {
        stride: strip.height,
        entries: &mut *strip.entries,
        size,
    });
    let (mut lower, mut upper) = (squares.next().expect("a side"), squares.next());
    vectorised(
        #[inline(always)]
        || match &mut upper {
            Some(upper) => lower.factorise_general(upper, pivots),
            None => lower.factorise_symmetric(pivots),
        },
    );
}

/// Solves each side's rectangle with the other side's triangle, and returns a copy: `L D` and `U D`.
fn solve_rectangles<T: Number>(
    sides: &mut [&mut Strip<&mut [T]>],
    pivots: &[Pivot<T>],
) -> Vec<Mat<T>> {
    let (squares, mut rectangles): (Vec<_>, Vec<_>) =
        sides.iter_mut().map(|strip| strip.parts_mut()).unzip();
    // The rows that were exchanged are columns of the last side.
    let last = rectangles.last_mut().expect("a side");
    for (column, pivot) in pivots.iter().enumerate() {
        if column != pivot.exchanged.into() {
            faer::perm::swap_cols_idx(last.rb_mut(), column, pivot.exchanged.into());
        }
    }
    let solve = |(mut rectangle, square): (MatMut<'_, T>, &MatMut<'_, T>)| {
        let (rows, mut rest) = (rectangle.nrows(), Some(rectangle.rb_mut()));
        let bands = std::iter::from_fn(|| {
            let all = rest.take().filter(|rest| rest.nrows() > 0)?;
            let count = BAND.min(all.nrows());
            let (band, others) = all.split_at_row_mut(count);
            rest = Some(others);
            Some(band.transpose_mut())
        });
        let solve = |band| solve_unit_lower_triangular_in_place(square.rb(), band, Par::Seq);
        in_turn(rows >= SHARED, bands, solve, drop);
        rectangle.to_owned()
    };
    rectangles
        .into_iter()
        .zip(squares.iter().rev())
        .map(solve)
        .collect()
}

/// `target −= left · right`, on the diagonal and below it.
fn subtract_product<T: Number>(
    target: &mut Strip<&mut [T]>,
    left: MatRef<'_, T>,
    right: MatRef<'_, T>,
) {
    let ((square, rectangle), minus) = (target.parts_mut(), T::from(-1.0));
    let (top, bottom) = left.split_at_row(square.nrows());
    triangular::matmul(
        square,
        BlockStructure::TriangularLower,
        Accum::Add,
        top,
        BlockStructure::Rectangular,
        right,
        BlockStructure::Rectangular,
        minus,
        Par::Seq,
    );
    matmul(rectangle, Accum::Add, bottom, right, minus, Par::Seq);
}
