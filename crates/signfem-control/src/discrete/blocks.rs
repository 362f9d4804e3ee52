//! Small operations on blocks of vectors.

use ndarray::{Array2, ArrayView2, Axis};
use num_complex::Complex64;
use signfem_solvers::blocks::store_by_rows;
pub(crate) use signfem_solvers::blocks::{Block, add_rows, padded, quadratic_form, take_rows};
use signfem_solvers::compact::{for_product, product};
use signfem_solvers::dense;
use signfem_solvers::from_rows;
use signfem_space::{Numbering, Scalar};
use sprs::{CsMat, CsMatI, SpIndex};

/// The columns of a load: what stays as it is when `ε` is multiplied by a number, and what is multiplied too.
pub(crate) const UNSCALED: usize = 0;
pub(crate) const SCALED: usize = 1;

pub(crate) fn complex<T: Scalar>(block: &Array2<T>) -> Block {
    block.mapv(Into::into)
}

/// The same numbers in another type: a complex column is two real ones, on which a real operator acts alike.
pub(crate) fn recast<A: Scalar, B: Scalar>(block: &Array2<A>) -> Array2<B> {
    with_view(block, |view| view.to_owned())
}

fn with_view<A: Scalar, B: Scalar, R>(
    block: &Array2<A>,
    work: impl FnOnce(ArrayView2<'_, B>) -> R,
) -> R {
    let shape = (
        block.nrows(),
        block.ncols() * size_of::<A>() / size_of::<B>(),
    );
    let rows = block.as_standard_layout();
    let entries = bytemuck::cast_slice(rows.as_slice().expect("standard layout"));
    work(ArrayView2::from_shape(shape, entries).expect("the same entries"))
}

/// `matrix · block`, where the block is complex if the matrix is.
pub(crate) fn act<T: Scalar, U: Scalar>(
    matrix: &CsMatI<T, impl SpIndex, usize>,
    block: &Array2<U>,
) -> Array2<U> {
    let (entries, _) =
        with_view(block, |view| product::<T, T, _>(matrix, view)).into_raw_vec_and_offset();
    let entries = bytemuck::try_cast_vec(entries)
        .unwrap_or_else(|(_, entries)| bytemuck::cast_slice(&entries).to_vec());
    Array2::from_shape_vec((matrix.rows(), block.ncols()), entries).expect("the same entries")
}

/// `sums += factor · matrix · block`.
pub(crate) fn add_action<T: Scalar>(
    sums: &mut Block,
    factor: Complex64,
    matrix: &CsMatI<T, impl SpIndex, usize>,
    block: &Block,
) {
    store_by_rows(sums);
    let sums = bytemuck::cast_slice_mut(sums.as_slice_mut().expect("standard layout"));
    let add = |sums: &mut [T], terms: &[T]| {
        let (sums, terms): (&mut [Complex64], &[Complex64]) =
            (bytemuck::cast_slice_mut(sums), bytemuck::cast_slice(terms));
        sums.iter_mut()
            .zip(terms)
            .for_each(|(sum, term)| *sum += factor * term);
    };
    with_view(block, |view| {
        for_product::<T, T, _>(matrix, view, sums, add)
    });
}

pub(crate) fn column<T: Scalar>(block: &Array2<T>, index: usize) -> Array2<T> {
    block.column(index).to_owned().insert_axis(Axis(1))
}

pub(crate) fn as_column<T: Scalar>(entries: &[T]) -> Array2<T> {
    Array2::from_shape_fn((entries.len(), 1), |(row, _)| entries[row])
}

/// The sum of the columns, as one.
pub(crate) fn summed_columns<T: Scalar>(block: &Array2<T>) -> Array2<T> {
    block.sum_axis(Axis(1)).insert_axis(Axis(1))
}

/// `Re(yᴴAy)` for each column `y`, and a positive semidefinite `A`.
pub(crate) fn column_forms(matrix: ArrayView2<'_, f64>, block: &Block) -> Vec<f64> {
    let forms = dense::column_products(block, &dense::product(matrix, block.view()));
    forms.into_iter().map(|form| form.max(0.0)).collect()
}

pub(crate) fn conjugate<T: Scalar>(block: &Array2<T>) -> Array2<T> {
    block.mapv(|entry| entry.conj())
}

/// A sparse matrix's row, as columns with their entries.
pub(crate) fn row_of<T: Copy>(
    matrix: &CsMatI<T, impl SpIndex, usize>,
    row: usize,
) -> impl Iterator<Item = (usize, T)> {
    let range = matrix.indptr().outer_inds_sz(row);
    (matrix.indices()[range.clone()]
        .iter()
        .map(|column| column.index()))
    .zip(matrix.data()[range].iter().copied())
}

/// The sparse matrix whose rows are the sums of what `fill(row, entries)` appends, in any order.
pub(crate) fn summed_rows<T: Scalar>(
    shape: (usize, usize),
    fill: impl Fn(usize, &mut Vec<(usize, T)>) + Sync + Send,
) -> CsMat<T> {
    from_rows(shape, Vec::new, |terms, row, entries| {
        terms.clear();
        fill(row, terms);
        terms.sort_by_key(|term| term.0);
        let equal = terms.chunk_by(|a, b| a.0 == b.0);
        entries.extend(equal.map(|same| (same[0].0, same.iter().map(|term| term.1).sum::<T>())));
    })
}

/// The unknowns at those of `nodes` that have one.
pub(crate) fn unknowns_at(numbering: &Numbering<'_>, nodes: &[u32]) -> Vec<usize> {
    nodes
        .iter()
        .filter_map(|&node| numbering.unknown(node))
        .collect()
}

/// Writes the rows of a block on the unknowns into one on the mesh's nodes.
pub(crate) fn scatter_rows<T: Scalar>(
    numbering: &Numbering<'_>,
    unknowns: &Array2<T>,
    nodal: &mut Array2<T>,
) {
    for (&node, values) in numbering.nodes().iter().zip(unknowns.outer_iter()) {
        if (node as usize) < nodal.nrows() {
            nodal.row_mut(node as usize).assign(&values);
        }
    }
    (numbering.images())
        .for_each(|(node, unknown)| nodal.row_mut(node).assign(&unknowns.row(unknown)));
}

/// The rows at the unknowns, from a block on the mesh's nodes. Those of a node's periodic images are added.
pub(crate) fn unknown_rows<T: Scalar>(numbering: &Numbering<'_>, nodal: &Array2<T>) -> Array2<T> {
    let nodes = numbering.nodes();
    let mut rows = Array2::from_shape_fn((nodes.len(), nodal.ncols()), |(row, column)| {
        nodal
            .get([nodes[row] as usize, column])
            .copied()
            .unwrap_or_default()
    });
    for (node, unknown) in numbering.images().filter(|pair| pair.0 < nodal.nrows()) {
        rows.row_mut(unknown).scaled_add(T::one(), &nodal.row(node));
    }
    rows
}
