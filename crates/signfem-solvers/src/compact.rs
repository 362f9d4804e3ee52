//! Sparse matrices with 32-bit columns, for products that are bound by reading the matrix. They are shared with
//! the other crates of signfem, and not promised.

use std::ops::Mul;

use ndarray::{Array2, ArrayView2};
use sprs::{CsMat, CsMatI, SpIndex};

use crate::chunks::for_chunks;
use crate::entry::Entry;
use crate::sparse::{Rows, from_rows};

/// Stored by rows.
pub type Compact<T> = CsMatI<T, u32, usize>;

/// The rows that one task takes.
const BAND: usize = 1024;

/// The same entries in the same storage.
///
/// # Panics
/// If there are 2³² columns or more.
pub fn compact<T: Clone + Default>(matrix: CsMat<T>) -> Compact<T> {
    let (shape, (starts, columns, entries)) =
        (matrix.shape(), matrix.into_csr().into_raw_storage());
    let columns = Vec::from_iter(columns.iter().map(|&column| u32::from_usize(column)));
    Compact::new(shape, starts, columns, entries)
}

/// `matrix · block`, for a matrix by rows with indices of any size.
pub fn product<A, T, I>(matrix: &CsMatI<A, I, usize>, block: ArrayView2<'_, T>) -> Array2<T>
where
    A: Copy + Sync,
    T: Entry + Mul<A, Output = T>,
    I: SpIndex,
{
    let mut product = bytemuck::zeroed_vec(matrix.rows() * block.ncols());
    for_product(matrix, block, &mut product, |sums, terms| {
        sums.copy_from_slice(terms)
    });
    Array2::from_shape_vec((matrix.rows(), block.ncols()), product)
        .expect("rows times width entries")
}

/// Calls `take` with runs of a row of `sums`, which is stored by rows, and the same of `matrix · block`. A run has
/// an even length and place if the rows have. Rows without entries are skipped.
pub fn for_product<A, T, I>(
    matrix: &CsMatI<A, I, usize>,
    block: ArrayView2<'_, T>,
    sums: &mut [T],
    take: impl Fn(&mut [T], &[T]) + Sync,
) where
    A: Copy + Sync,
    T: Entry + Mul<A, Output = T>,
    I: SpIndex,
{
    assert!(
        matrix.is_csr() && matrix.cols() == block.nrows(),
        "the block does not fit the matrix"
    );
    let (width, block) = (block.ncols(), block.as_standard_layout());
    let input = block.as_slice().expect("standard layout");
    let matrix = (Rows::of(matrix), matrix.data());
    for_chunks(
        sums,
        BAND * width.max(1),
        #[inline(always)]
        |first, sums| {
            let (first, mut done) = (first / width, 0);
            while done < width {
                let tile = (first, done, width);
                done += match width - done {
                    8.. => fill_tile::<_, _, _, 8>(matrix, input, tile, sums, &take),
                    4.. => fill_tile::<_, _, _, 4>(matrix, input, tile, sums, &take),
                    2.. => fill_tile::<_, _, _, 2>(matrix, input, tile, sums, &take),
                    _ => fill_tile::<_, _, _, 1>(matrix, input, tile, sums, &take),
                };
            }
        },
    );
}

/// Finds `W` of the `width` columns of the product from `column` on, which stay in registers meanwhile.
/// The sums are those of the rows from `first` on. Returns `W`.
#[inline(always)]
fn fill_tile<A: Copy, T: Entry + Mul<A, Output = T>, I: SpIndex, const W: usize>(
    (rows, entries): (Rows<'_, I>, &[A]),
    input: &[T],
    (first, column, width): (usize, usize, usize),
    sums: &mut [T],
    take: &impl Fn(&mut [T], &[T]),
) -> usize {
    let whole = (width == W).then_some(input.as_chunks::<W>().0);
    for (row, sums) in (first..).zip(sums.chunks_exact_mut(width)) {
        let (mut tile, entries) = ([T::zero(); W], &entries[rows.range(row)]);
        for (&other, &entry) in rows.columns(row).iter().zip(entries) {
            let values = match whole {
                Some(whole) => &whole[other.index()],
                None => &input[other.index() * width + column..][..W],
            };
            for index in 0..W {
                tile[index] += values[index] * entry;
            }
        }
        if !entries.is_empty() {
            take(&mut sums[column..][..W], &tile);
        }
    }
    W
}

/// [`weighted_product`](crate::weighted_product), for indices of any size.
pub fn weighted_product<T: Entry, I: SpIndex>(
    left: &CsMatI<T, I, usize>,
    weight: impl Fn(usize) -> f64 + Sync,
    right: &CsMatI<T, I, usize>,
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
                let (middle, weight) = (middle.index(), weight(middle.index()));
                if weight == 0.0 {
                    continue;
                }
                let entry = entry * weight;
                for (&column, &other) in inner
                    .columns(middle)
                    .iter()
                    .zip(&right.data()[inner.range(middle)])
                {
                    let (sum, owner) = &mut sums[column.index()];
                    if *owner != row + 1 {
                        (*sum, *owner) = (T::zero(), row + 1);
                        touched.push(column.index());
                    }
                    *sum += entry * other;
                }
            }
            touched.sort_unstable();
            entries.extend(touched.drain(..).map(|column| (column, sums[column].0)));
        },
    )
}
