//! Small operations on sparse matrices.

use std::ops::{Mul, Range};

use faer::sparse::SymbolicSparseColMatRef;
use ndarray::{Array2, ArrayView2};
use rayon::prelude::*;
use sprs::CsMat;

use crate::chunks::for_chunks;
use crate::entry::Entry;

/// The rows that one task takes.
const BAND: usize = 1024;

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
    let mut product = bytemuck::zeroed_vec(matrix.rows() * width);
    for_chunks(
        &mut product,
        BAND * width.max(1),
        #[inline(always)]
        |first, sums| {
            let (first, mut done) = (first / width, 0);
            while done < width {
                let (matrix, tile) = ((rows, entries), (first, done, width));
                done += match width - done {
                    8.. => fill_tile::<_, _, 8>(matrix, input, tile, sums),
                    4.. => fill_tile::<_, _, 4>(matrix, input, tile, sums),
                    2.. => fill_tile::<_, _, 2>(matrix, input, tile, sums),
                    _ => fill_tile::<_, _, 1>(matrix, input, tile, sums),
                };
            }
        },
    );
    Array2::from_shape_vec((matrix.rows(), width), product).expect("rows times width entries")
}

/// Fills `W` of the `width` columns of `sums` from `column` on, which stay in registers meanwhile.
/// The sums are those of the rows from `first` on. Returns `W`.
#[inline(always)]
fn fill_tile<A: Copy, T: Entry + Mul<A, Output = T>, const W: usize>(
    (rows, entries): (Rows<'_>, &[A]),
    input: &[T],
    (first, column, width): (usize, usize, usize),
    sums: &mut [T],
) -> usize {
    let whole = (width == W).then_some(input.as_chunks::<W>().0);
    for (row, sums) in (first..).zip(sums.chunks_exact_mut(width)) {
        let mut tile = [T::zero(); W];
        for (&other, &entry) in rows.columns(row).iter().zip(&entries[rows.range(row)]) {
            let values = match whole {
                Some(whole) => &whole[other],
                None => &input[other * width + column..][..W],
            };
            for index in 0..W {
                tile[index] += values[index] * entry;
            }
        }
        sums[column..][..W].copy_from_slice(&tile);
    }
    W
}

/// `left · diag(weight) · right`, for matrices that are stored by rows. Terms of zero weight make no entries.
///
/// # Panics
/// If the shapes do not fit, or a matrix is stored by columns.
pub fn weighted_product<T: Entry>(
    left: &CsMat<T>,
    weight: impl Fn(usize) -> f64 + Sync,
    right: &CsMat<T>,
) -> CsMat<T> {
    assert!(
        left.is_csr() && right.is_csr() && left.cols() == right.rows(),
        "the matrices do not fit"
    );
    let (outer, inner) = (Rows::of(left), Rows::of(right));
    // Each column's sum, and one more than the row that it belongs to.
    let scratch = || (vec![(T::zero(), 0); right.cols()], Vec::new());
    from_rows(
        (left.rows(), right.cols()),
        scratch,
        |(sums, touched), row, entries| {
            for (&middle, &entry) in outer
                .columns(row)
                .iter()
                .zip(&left.data()[outer.range(row)])
            {
                let weight = weight(middle);
                if weight == 0.0 {
                    continue;
                }
                let entry = entry * weight;
                for (&column, &other) in inner
                    .columns(middle)
                    .iter()
                    .zip(&right.data()[inner.range(middle)])
                {
                    let (sum, owner) = &mut sums[column];
                    if *owner != row + 1 {
                        (*sum, *owner) = (T::zero(), row + 1);
                        touched.push(column);
                    }
                    *sum += entry * other;
                }
            }
            touched.sort_unstable();
            entries.extend(touched.drain(..).map(|column| (column, sums[column].0)));
        },
    )
}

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
