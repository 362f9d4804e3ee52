//! COCG's passes over its blocks, which are stored by rows. Sums have the same order on any number of threads.

use ndarray::{ArrayBase, Data, Ix2};
use num_complex::Complex64;
use rayon::prelude::*;

use crate::blocks::Block;

/// The rows that one task takes.
const ROWS: usize = 2048;

fn bands(
    block: &ArrayBase<impl Data<Elem = Complex64>, Ix2>,
) -> rayon::slice::Chunks<'_, Complex64> {
    (block.as_slice().expect("standard layout")).par_chunks(ROWS * block.ncols().max(1))
}

fn bands_mut(block: &mut Block) -> rayon::slice::ChunksMut<'_, Complex64> {
    let length = ROWS * block.ncols().max(1);
    (block.as_slice_mut().expect("standard layout")).par_chunks_mut(length)
}

/// Each column's `start`, after `visit` has been given it with the index of each of the column's entries in a band.
#[inline(always)]
fn by_columns<S: Copy>(
    length: usize,
    width: usize,
    start: S,
    mut visit: impl FnMut(&mut S, usize, usize),
) -> Vec<S> {
    let mut column = |column: usize| {
        let mut sum = start;
        (0..length / width).for_each(|row| visit(&mut sum, row * width + column, column));
        sum
    };
    (0..width).map(&mut column).collect()
}

/// `aᵀb` and `Σ |aᵢ bᵢ|` of each pair of columns.
pub(super) fn products(left: &Block, right: &Block) -> (Vec<Complex64>, Vec<f64>) {
    assert_eq!(left.dim(), right.dim(), "the blocks differ in shape");
    let (left, right) = (left.as_standard_layout(), right.as_standard_layout());
    let width = left.ncols();
    let band = |(left, right): (&[Complex64], &[Complex64])| {
        by_columns(
            left.len(),
            width,
            (Complex64::ZERO, 0.0),
            |sums, index, _| {
                let term = left[index] * right[index];
                *sums = (sums.0 + term, sums.1 + term.norm_sqr().sqrt());
            },
        )
    };
    let parts: Vec<_> = bands(&left).zip(bands(&right)).map(band).collect();
    let sum = |column: usize| {
        let parts = parts.iter().map(|part| part[column]);
        parts.fold((Complex64::ZERO, 0.0), |sums, part| {
            (sums.0 + part.0, sums.1 + part.1)
        })
    };
    (0..width).map(sum).unzip()
}

/// Makes the direction and its image `new + ratio · old`, and returns their products.
pub(super) fn turn(
    [direction, image]: [&mut Block; 2],
    new: [&Block; 2],
    ratios: &[Complex64],
) -> Vec<Complex64> {
    let parts: Vec<_> = (
        bands_mut(direction),
        bands_mut(image),
        bands(new[0]),
        bands(new[1]),
    )
        .into_par_iter()
        .map(|(direction, image, gradient, product)| {
            by_columns(
                direction.len(),
                ratios.len(),
                Complex64::ZERO,
                |sum, index, column| {
                    direction[index] = gradient[index] + direction[index] * ratios[column];
                    image[index] = product[index] + image[index] * ratios[column];
                    *sum += direction[index] * image[index];
                },
            )
        })
        .collect();
    (0..ratios.len())
        .map(|column| parts.iter().map(|part| part[column]).sum())
        .collect()
}

/// Goes along the direction, in the columns that have a length.
pub(super) fn advance(
    [solution, residual]: [&mut Block; 2],
    along: [&Block; 2],
    lengths: &[Option<Complex64>],
) {
    (
        bands_mut(solution),
        bands_mut(residual),
        bands(along[0]),
        bands(along[1]),
    )
        .into_par_iter()
        .for_each(|(solution, residual, direction, image)| {
            by_columns(solution.len(), lengths.len(), (), |(), index, column| {
                if let Some(length) = lengths[column] {
                    solution[index] += direction[index] * length;
                    residual[index] -= image[index] * length;
                }
            });
        });
}
