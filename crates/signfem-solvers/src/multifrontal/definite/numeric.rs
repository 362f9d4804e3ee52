//! The numeric phase: each front adds up its children's updates and eliminates its own unknowns.

use std::ops::Range;

use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::prelude::{Reborrow, ReborrowMut};
use faer::{Accum, MatMut, MatRef};
use ndarray::Array2;
use rayon::prelude::*;

use crate::context::{Context, Observer};
use crate::dense::factorise_lower;
use crate::entry::parallelism;
use crate::error::SolverError;
use crate::multifrontal::buffer::{Buffer, Spares};
use crate::multifrontal::front::{Front, Permuted};

/// The pivots between two checks for cancellation: under a second's work in a front of 10,000 rows.
const STEP: usize = 512;

/// What a child leaves for its parent: the lower triangle of a square, by columns.
struct Update<'a> {
    /// The parent's row for each of the square's.
    rows: &'a [u32],
    entries: Buffer,
}

impl Update<'_> {
    /// Adds the columns that fall among the parent's `columns` to `target`, whose first row is the
    /// parent's `columns.start`, and whose columns are `height` apart.
    fn add_to(&self, target: &mut [f64], columns: Range<usize>, height: usize) {
        let first = self
            .rows
            .partition_point(|&row| (row as usize) < columns.start);
        let count = self.rows.len();
        for (index, &column) in self.rows.iter().enumerate().skip(first) {
            if column as usize >= columns.end {
                break;
            }
            let target = &mut target[(column as usize - columns.start) * height..][..height];
            let source = &self.entries[index * count + index..][..count - index];
            for (&row, entry) in self.rows[index..].iter().zip(source) {
                target[row as usize - columns.start] += entry;
            }
        }
    }
}

impl Front {
    /// Writes the subtree's part of the factor, and returns the lower triangle of its update to the boundary.
    pub(super) fn factorise(
        &self,
        matrix: &Permuted<'_, f64>,
        factor: &mut [f64],
        spares: &Spares,
        context: Context<'_>,
    ) -> Result<Buffer, SolverError> {
        let (size, pivots, boundary) = (self.size(), self.pivots, self.boundary.len());
        let (mut below, panel) = factor.split_at_mut(self.storage - size * pivots);
        let mut updates = Vec::with_capacity(self.children.len());
        self.for_children(
            |child| below.split_off_mut(..child.storage),
            |child, factor| child.factorise(matrix, factor, spares, context),
            |child, entries| {
                let rows = &child.in_parent;
                updates.push(entries.map(|entries| Update { rows, entries }));
            },
        );
        let updates = updates.into_iter().collect::<Result<Vec<_>, _>>()?;
        context.pulse();
        self.place_entries(matrix, panel)?;
        for update in &updates {
            update.add_to(panel, 0..pivots, size);
        }
        let mut complement = spares.take(boundary * boundary)?;
        self.eliminate(panel, &mut complement[..boundary * boundary], context)?;
        for update in updates {
            update.add_to(&mut complement, pivots..size, boundary);
            spares.give(update.entries);
        }
        Ok(complement)
    }

    /// Turns the panel into columns of the factor, and writes what they take from the boundary.
    fn eliminate(
        &self,
        panel: &mut [f64],
        update: &mut [f64],
        context: Context<'_>,
    ) -> Result<(), SolverError> {
        let (size, pivots, boundary) = (self.size(), self.pivots, self.boundary.len());
        if pivots == 0 {
            update.fill(0.0);
        }
        let mut panel = MatMut::from_column_major_slice_mut(panel, size, pivots);
        let mut update = MatMut::from_column_major_slice_mut(update, boundary, boundary);
        for first in (0..pivots).step_by(STEP) {
            if first > 0 {
                context.pulse();
            }
            let width = STEP.min(pivots - first);
            let (columns, later) =
                (panel.rb_mut().get_mut(first.., first..)).split_at_col_mut(width);
            let (mut diagonal, mut rest) = columns.split_at_row_mut(width);
            factorise_lower(diagonal.rb_mut())?;
            let threads = parallelism(width * width * rest.nrows());
            solve_lower_triangular_in_place(diagonal.rb(), rest.rb_mut().transpose_mut(), threads);
            let (inside, outside) = rest.rb().split_at_row(later.ncols());
            if inside.nrows() > 0 {
                let (square, rectangle) =
                    later.get_mut(width.., ..).split_at_row_mut(inside.nrows());
                subtract_square(square, Accum::Add, inside);
                let threads = parallelism(width * inside.nrows() * boundary);
                matmul(
                    rectangle,
                    Accum::Add,
                    outside,
                    inside.transpose(),
                    -1.0,
                    threads,
                );
            }
            let sum = if first == 0 {
                Accum::Replace
            } else {
                Accum::Add
            };
            subtract_square(update.rb_mut(), sum, outside);
        }
        Ok(())
    }

    /// Copies the matrix's own entries into the panel.
    fn place_entries(
        &self,
        matrix: &Permuted<'_, f64>,
        panel: &mut [f64],
    ) -> Result<(), SolverError> {
        for (column, position) in (panel.chunks_exact_mut(self.size().max(1))).zip(self.first()..) {
            for (row, &entry) in matrix.lower_column(position) {
                column[self.row_of(row)?] = entry;
            }
        }
        Ok(())
    }

    /// The Schur complement: the root's `update`, added to the matrix's trailing block.
    pub(super) fn complement(&self, matrix: &Permuted<'_, f64>, update: &[f64]) -> Array2<f64> {
        let kept = matrix.size() - self.end;
        let mut entries = vec![0.0; kept * kept];
        let rows: Vec<usize> = self
            .boundary
            .iter()
            .map(|&position| position as usize - self.end)
            .collect();
        let mut index_of = vec![None; kept];
        rows.iter()
            .enumerate()
            .for_each(|(index, &row)| index_of[row] = Some(index));
        // By bands, so that reading the triangle across its columns stays in the cache.
        const BAND: usize = 16;
        let bands = entries
            .par_chunks_mut((BAND * kept).max(1))
            .zip(index_of.par_chunks(BAND));
        bands.for_each(|(targets, indices)| {
            for (j, &column) in rows.iter().enumerate() {
                for (target, i) in targets.chunks_exact_mut(kept).zip(indices) {
                    if let &Some(i) = i {
                        target[column] = update[i.min(j) * rows.len() + i.max(j)];
                    }
                }
            }
        });
        for (target, position) in entries.chunks_exact_mut(kept.max(1)).zip(self.end..) {
            for (row, entry) in matrix
                .column(position)
                .filter(|&(row, _)| row as usize >= self.end)
            {
                target[row as usize - self.end] += entry;
            }
        }
        Array2::from_shape_vec((kept, kept), entries).expect("a square")
    }
}

/// Takes `columns · columnsᵀ` from the lower triangle of `target`.
fn subtract_square(target: MatMut<'_, f64>, sum: Accum, columns: MatRef<'_, f64>) {
    triangular::matmul(
        target,
        BlockStructure::TriangularLower,
        sum,
        columns,
        BlockStructure::Rectangular,
        columns.transpose(),
        BlockStructure::Rectangular,
        -1.0,
        parallelism(columns.ncols() * columns.nrows().pow(2)),
    );
}

impl Front {
    /// The entries of update matrices alive at once, with all children under way.
    pub(super) fn workspace(&self) -> usize {
        let update = |front: &Self| front.boundary.len().pow(2);
        let merging = update(self) + self.children.iter().map(update).sum::<usize>();
        if self.is_large() {
            merging.max(self.children.iter().map(Self::workspace).sum())
        } else {
            merging
        }
    }
}
