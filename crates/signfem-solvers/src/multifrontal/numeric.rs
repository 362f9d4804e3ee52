//! The numeric phase: each front adds up its children's updates and eliminates its own unknowns.

use faer::linalg::matmul::triangular::{BlockStructure, matmul};
use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::prelude::{Reborrow, ReborrowMut};
use faer::{Accum, MatMut};
use ndarray::Array2;

use super::buffer::Buffer;
use super::front::{Front, Permuted, both};
use crate::dense::factorise_lower;
use crate::entry::parallelism;
use crate::error::SolverError;

impl Front {
    /// Writes the subtree's part of the factor, and returns the lower triangle of its update to the boundary.
    pub(super) fn factorise(
        &self,
        matrix: &Permuted<'_>,
        factor: &mut [f64],
    ) -> Result<Buffer, SolverError> {
        let (size, pivots, boundary) = (self.size(), self.pivots, self.boundary.len());
        let (below, panel) = factor.split_at_mut(self.storage - size * pivots);
        let mut updates = None;
        if let Some([first, second]) = self.children.as_deref() {
            let (left, right) = below.split_at_mut(first.storage);
            let (left, right) = both(
                self.end - self.start,
                || first.factorise(matrix, left),
                || second.factorise(matrix, right),
            );
            updates = Some([(first, left?), (second, right?)]);
        }
        self.place_entries(matrix, panel);
        let mut update = Buffer::zeros(boundary * boundary)?;
        for (child, entries) in updates.into_iter().flatten() {
            self.add_update(&child.in_parent, &entries, panel, &mut update);
        }
        if pivots > 0 {
            let (mut diagonal, mut rest) =
                MatMut::from_column_major_slice_mut(panel, size, pivots).split_at_row_mut(pivots);
            factorise_lower(diagonal.rb_mut())?;
            solve_lower_triangular_in_place(
                diagonal.rb(),
                rest.rb_mut().transpose_mut(),
                parallelism(pivots * pivots * boundary),
            );
            matmul(
                MatMut::from_column_major_slice_mut(&mut update, boundary, boundary),
                BlockStructure::TriangularLower,
                Accum::Add,
                rest.rb(),
                BlockStructure::Rectangular,
                rest.rb().transpose(),
                BlockStructure::Rectangular,
                -1.0,
                parallelism(pivots * boundary * boundary),
            );
        }
        Ok(update)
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

    /// Adds a child's update, whose rows are this front's `rows`.
    fn add_update(&self, rows: &[u32], entries: &[f64], panel: &mut [f64], update: &mut [f64]) {
        let (size, pivots, boundary) = (self.size(), self.pivots, self.boundary.len());
        for (index, source) in entries.chunks_exact(rows.len().max(1)).enumerate() {
            let column = rows[index] as usize;
            let (target, offset) = if column < pivots {
                (&mut panel[column * size..][..size], 0)
            } else {
                (
                    &mut update[(column - pivots) * boundary..][..boundary],
                    pivots,
                )
            };
            for (&row, entry) in rows[index..].iter().zip(&source[index..]) {
                target[row as usize - offset] += entry;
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
        // By tiles, so that the mirrored writes stay in the cache.
        const TILE: usize = 32;
        for first in (0..rows.len()).step_by(TILE) {
            for i in first..rows.len() {
                for j in first..(first + TILE).min(i + 1) {
                    let entry = update[j * rows.len() + i];
                    entries[rows[i] * kept + rows[j]] = entry;
                    entries[rows[j] * kept + rows[i]] = entry;
                }
            }
        }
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
