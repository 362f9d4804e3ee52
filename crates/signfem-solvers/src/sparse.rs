//! Small operations on sparse matrices.

use std::ops::{Mul, Range};

use faer::sparse::SymbolicSparseColMatRef;
use ndarray::{Array2, ArrayView2};
use rayon::prelude::*;
use sprs::CsMat;

use crate::entry::Entry;

/// `matrix · block`, in parallel over the rows of `matrix`.
pub fn sparse_product<A, T>(matrix: &CsMat<A>, block: ArrayView2<'_, T>) -> Array2<T>
where
    A: Copy + Default + Sync,
    T: Entry + Mul<A, Output = T>,
{
    if !matrix.is_csr() {
        return sparse_product(&matrix.to_csr(), block);
    }
    assert_eq!(
        matrix.cols(),
        block.nrows(),
        "the block does not fit the matrix"
    );
    let width = block.ncols();
    let block = block.as_standard_layout();
    let input = block.as_slice().expect("standard layout");
    let (rows, entries) = (Rows::of(matrix), matrix.data());
    let mut product = vec![T::zero(); matrix.rows() * width];
    product
        .par_chunks_mut(width.max(1))
        .with_min_len(1 + 4096 / width.max(1))
        .enumerate()
        .for_each(|(row, sums)| {
            let terms = rows.columns(row).iter().zip(&entries[rows.range(row)]);
            if let [sum] = sums {
                *sum = terms.fold(T::zero(), |sum, (&column, &entry)| {
                    sum + input[column] * entry
                });
                return;
            }
            for (&column, &entry) in terms {
                for (sum, &value) in sums.iter_mut().zip(&input[column * width..]) {
                    *sum += value * entry;
                }
            }
        });
    Array2::from_shape_vec((matrix.rows(), width), product).expect("rows times width entries")
}

/// The pattern of a matrix by its outer index, which for a symmetric one is either rows or columns.
#[derive(Clone, Copy)]
pub(crate) struct Rows<'a> {
    starts: &'a [usize],
    indices: &'a [usize],
}

impl<'a> Rows<'a> {
    pub(crate) fn of<T>(matrix: &'a CsMat<T>) -> Self {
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
    pub(crate) fn columns(&self, row: usize) -> &'a [usize] {
        &self.indices[self.range(row)]
    }

    /// The pattern of a square matrix for faer, with the outer index as columns.
    pub(crate) fn symbolic(&self) -> SymbolicSparseColMatRef<'a, usize> {
        let size = self.starts.len() - 1;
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
