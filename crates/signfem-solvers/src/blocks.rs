//! Small operations on blocks of vectors, shared with the other crates of signfem. They are not promised.

use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::{Accum, Par};
use ndarray::{Array2, ArrayView2, s};
use num_complex::Complex64;

use crate::dense::{column_products, product};
use crate::entry::{Entry, view, view_mut};

pub use crate::lanes::transposed_product;

/// Complex vectors, one in each column.
pub type Block = Array2<Complex64>;

/// With rows of zeros below, up to this `height`.
pub fn padded(block: &Block, height: usize) -> Block {
    let mut padded = Block::zeros((height, block.ncols()));
    padded.slice_mut(s![..block.nrows(), ..]).assign(block);
    padded
}

/// Gives a block the standard layout, unless it has that.
pub fn store_by_rows<T: Clone>(block: &mut Array2<T>) {
    if !block.is_standard_layout() {
        *block = block.as_standard_layout().into_owned();
    }
}

/// Adds the rows of `block` to the given rows of `target`.
pub fn add_rows<T: Entry>(target: &mut Array2<T>, rows: &[usize], block: &Array2<T>) {
    store_by_rows(target);
    let (width, block) = (block.ncols().max(1), block.as_standard_layout());
    let (sums, values) = (
        target.as_slice_mut().expect("standard layout"),
        block.as_slice().expect("standard layout"),
    );
    for (&row, values) in rows.iter().zip(values.chunks_exact(width)) {
        (sums[row * width..].iter_mut().zip(values)).for_each(|(sum, &value)| *sum += value);
    }
}

/// The given rows of `block`.
pub fn take_rows<T: Entry>(block: &Array2<T>, rows: &[usize]) -> Array2<T> {
    Array2::from_shape_fn((rows.len(), block.ncols()), |(row, column)| {
        block[[rows[row], column]]
    })
}

/// `Re(yᴴ A y)` for a real matrix `A` that is symmetric and positive semidefinite.
pub fn quadratic_form(matrix: ArrayView2<'_, f64>, vector: &Block) -> f64 {
    column_products(vector, &product(matrix, vector.view()))[0].max(0.0)
}

/// Adds `left · right` to the part of `target` that starts at this `row` and `column`. All three are contiguous.
pub fn add_product(
    target: &mut Array2<f64>,
    [row, column]: [usize; 2],
    left: ArrayView2<'_, f64>,
    right: ArrayView2<'_, f64>,
) {
    let part = view_mut(target).submatrix_mut(row, column, left.nrows(), right.ncols());
    matmul(part, Accum::Add, view(left), view(right), 1.0, Par::Seq);
}

/// Adds `rowsᵀ · rows` to the upper triangle of `sum`. Both are contiguous.
pub fn add_gram(sum: &mut Array2<f64>, rows: ArrayView2<'_, f64>) {
    let (rows, whole) = (view(rows), BlockStructure::Rectangular);
    let (sum, half) = (
        view_mut(sum).transpose_mut(),
        BlockStructure::TriangularLower,
    );
    triangular::matmul(
        sum,
        half,
        Accum::Add,
        rows.transpose(),
        whole,
        rows,
        whole,
        1.0,
        Par::Seq,
    );
}

/// A number in (−1, 1) that looks random and is the same on every machine.
#[inline]
pub fn noise(row: u32, column: usize) -> f64 {
    let mix = |bits: u64| (bits ^ (bits >> 31)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    mix(mix(mix(((u64::from(row) + 1) << 16) + column as u64))) as i64 as f64 / i64::MAX as f64
}
