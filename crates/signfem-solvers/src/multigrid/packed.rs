//! A sparse matrix by rows with 32-bit columns: a cycle is bound by reading it.

use sprs::CsMat;

use crate::chunks::for_chunks;

/// The rows that one task takes.
pub(super) const BAND: usize = 512;

#[derive(Debug)]
pub(super) struct Packed {
    starts: Vec<usize>,
    columns: Vec<u32>,
    entries: Vec<f64>,
}

impl Packed {
    /// The entries whose row and column pass `keeps`.
    pub(super) fn new(matrix: &CsMat<f64>, keeps: impl Fn(usize, usize) -> bool) -> Self {
        let (mut starts, mut kept) = (vec![0], (Vec::new(), Vec::new()));
        for (row, entries) in matrix.outer_iterator().enumerate() {
            let row_entries = entries
                .iter()
                .filter(|&(column, &entry)| entry != 0.0 && keeps(row, column));
            kept.extend(row_entries.map(|(column, &entry)| (column as u32, entry)));
            starts.push(kept.0.len());
        }
        let (mut columns, mut entries) = kept;
        columns.shrink_to_fit();
        entries.shrink_to_fit();
        Self {
            starts,
            columns,
            entries,
        }
    }

    pub(super) fn rows(&self) -> usize {
        self.starts.len() - 1
    }

    pub(super) fn entries(&self) -> usize {
        self.entries.len()
    }

    /// The sum of the sizes of a row's entries.
    pub(super) fn row_size(&self, row: usize) -> f64 {
        self.entries[self.starts[row]..self.starts[row + 1]]
            .iter()
            .map(|entry| entry.abs())
            .sum()
    }

    /// A row times `values`, which start at the column `first`.
    #[inline(always)]
    pub(super) fn row_times<const W: usize>(
        &self,
        row: usize,
        values: &[[f64; W]],
        first: usize,
    ) -> [f64; W] {
        let (range, mut sums) = (self.starts[row]..self.starts[row + 1], [0.0; W]);
        for (&column, &entry) in self.columns[range.clone()].iter().zip(&self.entries[range]) {
            let values = &values[column as usize - first];
            for index in 0..W {
                sums[index] += entry * values[index];
            }
        }
        sums
    }

    /// `sums += scale · self · values`.
    pub(super) fn add_product<const W: usize>(
        &self,
        values: &[[f64; W]],
        scale: f64,
        sums: &mut [[f64; W]],
    ) {
        add_rows(
            sums,
            scale,
            #[inline(always)]
            |row| self.row_times(row, values, 0),
        );
    }
}

/// Adds `scale · term(row)` to each row of `sums`, in parallel.
#[inline]
pub(super) fn add_rows<const W: usize>(
    sums: &mut [[f64; W]],
    scale: f64,
    term: impl Fn(usize) -> [f64; W] + Sync,
) {
    for_chunks(
        sums,
        BAND,
        #[inline(always)]
        |first, sums| {
            for (row, sums) in (first..).zip(sums) {
                let term = term(row);
                for index in 0..W {
                    sums[index] += scale * term[index];
                }
            }
        },
    );
}
