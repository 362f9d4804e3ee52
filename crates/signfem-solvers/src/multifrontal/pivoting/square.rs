//! The factorisation of the square on top of a strip, with pivots from within it.

use super::number::{Number, subtract};

/// A pivot stands if it is this part of the rest of its column. Bunch and Kaufman's 0.64 exchanges much
/// more, for a growth that the rows outside the square exceed anyway.
const THRESHOLD: f64 = 0.25;
/// In a matrix whose rows have a size of one, a pivot below this is rounding.
const ROUNDING: f64 = 1e-14;
/// It is replaced by about the root of that, which spoils the matrix as much as its inverse spoils the factor.
const SUBSTITUTE: f64 = 1e-8;

/// One row of `D⁻¹`, and the exchange that brought it there.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Pivot<T> {
    inverse: T,
    /// With the next row, if the two form a block.
    coupling: T,
    begins_pair: bool,
    /// The row of the square that this one was exchanged with, after those before it.
    pub(super) exchanged: u8,
    pub(super) is_replaced: bool,
}

/// Multiplies by `D⁻¹` what stands in `values`: one run of `length` entries for each pivot, `stride` apart.
#[inline(always)]
pub(super) fn divide<T: Number>(
    pivots: &[Pivot<T>],
    values: &mut [T],
    stride: usize,
    length: usize,
) {
    let mut rows = pivots.iter().zip(values.chunks_mut(stride));
    while let Some((pivot, first)) = rows.next() {
        let first = &mut first[..length];
        if pivot.begins_pair
            && let Some((next, second)) = rows.next()
        {
            for (a, b) in first.iter_mut().zip(second) {
                (*a, *b) = (
                    pivot.inverse * *a + pivot.coupling * *b,
                    pivot.coupling * *a + next.inverse * *b,
                );
            }
        } else {
            first.iter_mut().for_each(|value| *value *= pivot.inverse);
        }
    }
}

/// The first `size` rows of columns that are `stride` apart.
pub(super) struct Square<'a, T> {
    pub(super) entries: &'a mut [T],
    pub(super) stride: usize,
    pub(super) size: usize,
}

impl<T: Number> Square<'_, T> {
    #[inline(always)]
    fn at(&self, row: usize, column: usize) -> T {
        self.entries[column * self.stride + row]
    }

    #[inline(always)]
    fn exchange(&mut self, first: [usize; 2], second: [usize; 2]) {
        let [first, second] = [first, second].map(|[row, column]| column * self.stride + row);
        self.entries.swap(first, second);
    }

    /// The row and the size of the largest entry of a `column`, from the row `from` down.
    #[inline(always)]
    fn largest(&self, column: usize, from: usize) -> (usize, f64) {
        let entries = &self.entries[column * self.stride..][from..self.size];
        let sizes = (from..).zip(entries.iter().map(|entry| entry.size()));
        sizes.fold(
            (from, 0.0),
            |best, next| if next.1 > best.1 { next } else { best },
        )
    }

    /// The pivot on the diagonal at `step`, once the row `exchanged` has been brought there.
    #[inline(always)]
    fn single(&self, step: usize, exchanged: usize) -> Pivot<T> {
        let is_replaced = self.at(step, step).size() < ROUNDING;
        let pivot = if is_replaced {
            T::from(SUBSTITUTE)
        } else {
            self.at(step, step)
        };
        Pivot {
            inverse: T::from(1.0) / pivot,
            exchanged: exchanged as u8,
            is_replaced,
            ..Pivot::default()
        }
    }

    /// Takes `factor` times the column `source` from the later column `target`, from the row `from` down.
    #[inline(always)]
    fn subtract(&mut self, target: usize, factor: T, source: usize, from: usize) {
        let (earlier, later) = self.entries.split_at_mut(target * self.stride);
        let source = &earlier[source * self.stride..][from..self.size];
        subtract(&mut later[from..self.size], factor, source);
    }

    /// Divides the columns from `step` on by their `pivots`, below those.
    #[inline(always)]
    fn divide(&mut self, step: usize, pivots: &[Pivot<T>]) {
        let below = step + pivots.len();
        if below < self.size {
            let columns = &mut self.entries[step * self.stride + below..];
            divide(pivots, columns, self.stride, self.size - below);
        }
    }

    /// Bunch and Kaufman's `P A Pᵀ = L D Lᵀ`, from the lower triangle. `L` replaces that, without its diagonal of ones.
    #[inline(always)]
    pub(super) fn factorise_symmetric(&mut self, pivots: &mut [Pivot<T>]) {
        let mut step = 0;
        while step < self.size {
            let (other, count) = self.choose(step);
            self.exchange_symmetric(step + count - 1, other);
            let block = &mut pivots[step..step + count];
            if count == 1 {
                block[0] = self.single(step, other);
            } else {
                block.copy_from_slice(&self.pair(step, other));
                self.entries[step * self.stride + step + 1] = T::default();
            }
            for column in step + count..self.size {
                let mut factors = [self.at(column, step), self.at(column, step + count - 1)];
                divide(block, &mut factors, 1, 1);
                for (source, &factor) in (step..).zip(&factors[..count]) {
                    self.subtract(column, factor, source, column);
                }
            }
            self.divide(step, block);
            step += count;
        }
    }

    /// The row that becomes the last of the next block of `D`, and the size of that block.
    #[inline(always)]
    fn choose(&self, step: usize) -> (usize, usize) {
        let (diagonal, (other, below)) = (self.at(step, step).size(), self.largest(step, step + 1));
        if diagonal >= THRESHOLD * below || below < ROUNDING || other == self.size {
            return (step, 1);
        }
        let left = (step..other).map(|column| self.at(other, column).size());
        let beside = left.fold(self.largest(other, other + 1).1, f64::max);
        if diagonal * beside >= THRESHOLD * below * below {
            (step, 1)
        } else if self.at(other, other).size() >= THRESHOLD * beside {
            (other, 1)
        } else {
            (other, 2)
        }
    }

    /// The block of two rows from `step` on, once the row `exchanged` has become its second.
    fn pair(&self, step: usize, exchanged: usize) -> [Pivot<T>; 2] {
        let (a, b, c) = (
            self.at(step, step),
            self.at(step + 1, step),
            self.at(step + 1, step + 1),
        );
        let scale = T::from(1.0) / (b * b - a * c);
        let row = |inverse: T, exchanged: usize, begins_pair| Pivot {
            inverse: inverse * scale * -1.0,
            coupling: b * scale,
            begins_pair,
            exchanged: exchanged as u8,
            is_replaced: false,
        };
        [row(c, step, true), row(a, exchanged, false)]
    }

    /// Exchanges a row and column with a later one, in the lower triangle.
    fn exchange_symmetric(&mut self, first: usize, second: usize) {
        if first == second {
            return;
        }
        for other in (0..self.size).filter(|&other| other != first && other != second) {
            let lower = |index: usize| [index.max(other), index.min(other)];
            self.exchange(lower(first), lower(second));
        }
        self.exchange([first; 2], [second; 2]);
    }

    /// `P A = L D Uᵀ` by partial pivoting, where the lower triangle of `transposed` is the upper one of `A`.
    /// `L` and `U` replace the two, without their diagonals of ones.
    #[inline(always)]
    pub(super) fn factorise_general(&mut self, transposed: &mut Self, pivots: &mut [Pivot<T>]) {
        let size = self.size;
        let above = (0..size).flat_map(|row| (row + 1..size).map(move |column| (row, column)));
        for (row, column) in above.clone() {
            self.entries[column * self.stride + row] = transposed.at(column, row);
        }
        for step in 0..size {
            let (row, largest) = self.largest(step, step);
            let stands = self.at(step, step).size() >= THRESHOLD * largest;
            let other = if stands { step } else { row };
            if other != step {
                (0..size).for_each(|column| self.exchange([step, column], [other, column]));
            }
            pivots[step] = self.single(step, other);
            self.divide(step, &pivots[step..=step]);
            for column in step + 1..size {
                self.subtract(column, self.at(step, column), step, step + 1);
            }
        }
        for (row, column) in above {
            transposed.entries[row * self.stride + column] =
                self.at(row, column) * pivots[row].inverse;
        }
    }
}
