//! Small operations on sparse matrices.

use std::ops::Range;

use faer::sparse::SymbolicSparseColMatRef;
use rayon::prelude::*;
use sprs::{CsMat, CsMatI, SpIndex};

/// The rows that one task takes.
const BAND: usize = 1024;

/// The matrix whose rows `fill(scratch, row, entries)` appends to `entries`, with rising columns.
pub fn from_rows<T: Copy + Send, S>(
    shape: (usize, usize),
    scratch: impl Fn() -> S + Sync + Send,
    fill: impl Fn(&mut S, usize, &mut Vec<(usize, T)>) + Sync + Send,
) -> CsMat<T> {
    let bands: Vec<_> = (0..shape.0.div_ceil(BAND))
        .into_par_iter()
        .map_init(scratch, |scratch, band| {
            let mut entries = Vec::new();
            let ends: Vec<usize> = (band * BAND..shape.0.min((band + 1) * BAND))
                .map(|row| {
                    fill(scratch, row, &mut entries);
                    entries.len()
                })
                .collect();
            entries.shrink_to_fit();
            (ends, entries)
        })
        .collect();
    let count = bands.iter().map(|band| band.1.len()).sum();
    let (mut starts, mut all) = (
        vec![0],
        (Vec::with_capacity(count), Vec::with_capacity(count)),
    );
    for (ends, entries) in bands {
        starts.extend(ends.iter().map(|end| all.0.len() + end));
        all.extend(entries);
    }
    CsMat::new(shape, starts, all.0, all.1)
}

/// The pattern of a matrix by its outer index, which for a symmetric one is either rows or columns.
#[derive(Clone, Copy)]
pub(crate) struct Rows<'a, I = usize> {
    starts: &'a [usize],
    indices: &'a [I],
}

impl<'a, I: SpIndex> Rows<'a, I> {
    pub(crate) fn of<T>(matrix: &'a CsMatI<T, I, usize>) -> Self {
        Self {
            starts: matrix.indptr().into_raw_storage(),
            indices: matrix.indices(),
        }
    }

    #[inline]
    pub(crate) fn range(&self, row: usize) -> Range<usize> {
        self.starts[row]..self.starts[row + 1]
    }

    #[inline]
    pub(crate) fn columns(&self, row: usize) -> &'a [I] {
        &self.indices[self.range(row)]
    }
}

impl<'a> Rows<'a> {
    /// The number of rows.
    pub(crate) fn count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of entries.
    pub(crate) fn entries(&self) -> usize {
        self.indices.len()
    }

    /// Whether each entry of a square matrix has one across the diagonal, and their places pass the `test`.
    pub(crate) fn is_mirrored(&self, test: impl Fn(usize, usize) -> bool) -> bool {
        let mut next = self.starts.to_vec();
        (0..self.count()).all(|row| {
            self.range(row).all(|place| {
                let column = self.indices[place];
                let across = next[column];
                next[column] += 1;
                across < self.starts[column + 1]
                    && self.indices[across] == row
                    && test(place, across)
            })
        })
    }

    /// The pattern of a square matrix for faer, with the outer index as columns.
    pub(crate) fn symbolic(&self) -> SymbolicSparseColMatRef<'a, usize> {
        let size = self.count();
        SymbolicSparseColMatRef::new_checked(size, size, self.starts, None, self.indices)
    }
}

/// A block of a symmetric matrix.
pub(crate) fn submatrix(
    matrix: &CsMat<f64>,
    rows: Range<usize>,
    columns: Range<usize>,
) -> CsMat<f64> {
    let pattern = Rows::of(matrix);
    let shape = (rows.len(), columns.len());
    let (mut starts, mut indices, mut entries) = (vec![0], Vec::new(), Vec::new());
    for row in rows {
        for (column, &entry) in pattern
            .columns(row)
            .iter()
            .zip(&matrix.data()[pattern.range(row)])
        {
            if columns.contains(column) {
                indices.push(column - columns.start);
                entries.push(entry);
            }
        }
        starts.push(indices.len());
    }
    CsMat::new(shape, starts, indices, entries)
}
