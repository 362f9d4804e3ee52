//! Real and complex numbers behind one name, and blocks of them seen as real matrices.

use std::ops::{AddAssign, Mul};

use faer::{MatMut, MatRef, Par};
use ndarray::{Array2, ArrayView2};
use num_complex::ComplexFloat;

/// An entry of a vector or matrix: `f64` or `Complex64`.
pub trait Entry:
    ComplexFloat<Real = f64> + AddAssign + Mul<f64, Output = Self> + bytemuck::Pod + Send + Sync
{
}

impl<T> Entry for T where
    T: ComplexFloat<Real = f64> + AddAssign + Mul<f64, Output = Self> + bytemuck::Pod + Send + Sync
{
}

/// How many reals make one `T`.
pub(crate) const fn reals<T: Entry>() -> usize {
    size_of::<T>() / size_of::<f64>()
}

/// The real number `value`.
pub(crate) fn real<T: Entry>(value: f64) -> T {
    let mut entry = T::zero();
    bytemuck::cast_slice_mut(std::slice::from_mut(&mut entry))[0] = value;
    entry
}

/// `entry / divisor`, part by part: a complex division would square the divisor.
pub(crate) fn divided<T: Entry>(mut entry: T, divisor: f64) -> T {
    let parts: &mut [f64] = bytemuck::cast_slice_mut(std::slice::from_mut(&mut entry));
    parts.iter_mut().for_each(|part| *part /= divisor);
    entry
}

/// A block as a real one, in which a complex column is two columns. A real operator acts on both alike.
pub(crate) fn as_real<T: Entry>(block: ArrayView2<'_, T>) -> Array2<f64> {
    let shape = (block.nrows(), block.ncols() * reals::<T>());
    let rows = block.as_standard_layout();
    let entries = bytemuck::cast_slice(rows.as_slice().expect("standard layout"));
    Array2::from_shape_vec(shape, entries.to_vec()).expect("the same entries")
}

/// The inverse of [`as_real`].
pub(crate) fn from_real<T: Entry>(block: Array2<f64>) -> Array2<T> {
    let shape = (block.nrows(), block.ncols() / reals::<T>());
    let entries = bytemuck::try_cast_vec(by_rows(block))
        .unwrap_or_else(|(_, entries)| bytemuck::cast_slice(&entries).to_vec());
    Array2::from_shape_vec(shape, entries).expect("the same entries")
}

/// The entries row after row, without a copy if they are stored so.
pub(crate) fn by_rows<T: Copy>(array: Array2<T>) -> Vec<T> {
    if !array.is_standard_layout() {
        return array.iter().copied().collect();
    }
    let length = array.len();
    let (mut entries, offset) = array.into_raw_vec_and_offset();
    entries.drain(..offset.unwrap_or(0));
    entries.truncate(length);
    entries
}

/// A contiguous array as faer sees it.
pub(crate) fn view<T>(array: ArrayView2<'_, T>) -> MatRef<'_, T> {
    let (rows, columns) = array.dim();
    match array.to_slice() {
        Some(entries) => MatRef::from_row_major_slice(entries, rows, columns),
        None => {
            let entries = array
                .reversed_axes()
                .to_slice()
                .expect("a contiguous array");
            MatRef::from_column_major_slice(entries, rows, columns)
        }
    }
}

/// A contiguous array as faer changes it.
pub(crate) fn view_mut<T>(array: &mut Array2<T>) -> MatMut<'_, T> {
    let (rows, columns) = array.dim();
    let by_rows = array.is_standard_layout();
    let entries = array
        .as_slice_memory_order_mut()
        .expect("a contiguous array");
    if by_rows {
        MatMut::from_row_major_slice_mut(entries, rows, columns)
    } else {
        MatMut::from_column_major_slice_mut(entries, rows, columns)
    }
}

/// A copy of `block` after `change` has been given its reals, column after column.
pub(crate) fn by_columns<T: Entry>(
    block: ArrayView2<'_, T>,
    change: impl FnOnce(&mut [f64]),
) -> Array2<T> {
    let mut columns = block.t().as_standard_layout().into_owned();
    change(bytemuck::cast_slice_mut(
        columns.as_slice_mut().expect("standard layout"),
    ));
    columns.t().as_standard_layout().into_owned()
}

/// Those reals as faer changes them.
pub(crate) fn columns<T: bytemuck::Pod>(
    entries: &mut [f64],
    (rows, width): (usize, usize),
) -> MatMut<'_, T> {
    MatMut::from_column_major_slice_mut(bytemuck::cast_slice_mut(entries), rows, width)
}

/// Threads for a dense kernel of about `operations` multiplications; small ones lose by sharing.
pub(crate) fn parallelism(operations: usize) -> Par {
    if operations > 1 << 24 {
        Par::rayon(0)
    } else {
        Par::Seq
    }
}
