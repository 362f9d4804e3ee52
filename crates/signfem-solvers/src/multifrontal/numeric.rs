//! The numeric phase: each front adds up its children's updates and eliminates its own unknowns.

use std::ops::Range;

use faer::linalg::matmul::triangular::{BlockStructure, matmul};
use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::prelude::{Reborrow, ReborrowMut};
use faer::{Accum, MatMut};
use ndarray::Array2;
use rayon::prelude::*;

use super::buffer::{Buffer, Spares};
use super::front::{Front, Permuted, both};
use crate::dense::factorise_lower;
use crate::entry::parallelism;
use crate::error::SolverError;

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
        matrix: &Permuted<'_>,
        factor: &mut [f64],
        spares: &Spares,
    ) -> Result<Buffer, SolverError> {
        let (size, pivots, boundary) = (self.size(), self.pivots, self.boundary.len());
        let (below, panel) = factor.split_at_mut(self.storage - size * pivots);
        let mut updates = None;
        if let Some([first, second]) = self.children.as_deref() {
            let (left, right) = below.split_at_mut(first.storage);
            let (left, right) = both(
                self.end - self.start,
                || first.factorise(matrix, left, spares),
                || second.factorise(matrix, right, spares),
            );
            updates = Some(
                [(first, left?), (second, right?)].map(|(child, entries)| Update {
                    rows: &child.in_parent,
                    entries,
                }),
            );
        }
        self.place_entries(matrix, panel);
        updates
            .iter()
            .flatten()
            .for_each(|update| update.add_to(panel, 0..pivots, size));
        let mut complement = spares.take(boundary * boundary)?;
        self.eliminate(panel, &mut complement[..boundary * boundary])?;
        for update in updates.into_iter().flatten() {
            update.add_to(&mut complement, pivots..size, boundary);
            spares.give(update.entries);
        }
        Ok(complement)
    }

    /// Turns the panel into columns of the factor, and writes what they take from the boundary.
    fn eliminate(&self, panel: &mut [f64], update: &mut [f64]) -> Result<(), SolverError> {
        let (size, pivots, boundary) = (self.size(), self.pivots, self.boundary.len());
        if pivots == 0 {
            update.fill(0.0);
            return Ok(());
        }
        let (mut diagonal, mut rest) =
            MatMut::from_column_major_slice_mut(panel, size, pivots).split_at_row_mut(pivots);
        factorise_lower(diagonal.rb_mut())?;
        solve_lower_triangular_in_place(
            diagonal.rb(),
            rest.rb_mut().transpose_mut(),
            parallelism(pivots * pivots * boundary),
        );
        matmul(
            MatMut::from_column_major_slice_mut(update, boundary, boundary),
            BlockStructure::TriangularLower,
            Accum::Replace,
            rest.rb(),
            BlockStructure::Rectangular,
            rest.rb().transpose(),
            BlockStructure::Rectangular,
            -1.0,
            parallelism(pivots * boundary * boundary),
        );
        Ok(())
    }

    /// Copies the matrix's own entries into the panel.
    fn place_entries(&self, matrix: &Permuted<'_>, panel: &mut [f64]) {
        for (column, position) in panel
            .chunks_exact_mut(self.size().max(1))
            .zip(self.first()..)
        {
            for (row, &entry) in matrix
                .column(position)
                .filter(|&(row, _)| row as usize >= position)
            {
                let local = if (row as usize) < self.end {
                    row as usize - self.first()
                } else {
                    self.pivots + self.boundary.partition_point(|&other| other < row)
                };
                column[local] = entry;
            }
        }
    }

    /// The Schur complement: the root's `update`, added to the matrix's trailing block.
    pub(super) fn complement(&self, matrix: &Permuted<'_>, update: &[f64]) -> Array2<f64> {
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
