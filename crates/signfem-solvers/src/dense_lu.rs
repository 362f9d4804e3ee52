//! LU with partial pivoting, in the matrix's own storage.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::lu::partial_pivoting::{factor, solve};
use faer::perm::Perm;
use faer::traits::ComplexField;
use faer::{MatMut, MatRef};

use crate::entry::parallelism;

/// The factors of the transpose, since a matrix stored by rows is its transpose stored by columns.
#[derive(Debug)]
pub(crate) struct DenseLu<T> {
    factors: Vec<T>,
    rows: Perm<usize>,
}

impl<T: ComplexField> DenseLu<T> {
    /// Factorises the square matrix with these `entries`, by rows.
    pub(crate) fn new(size: usize, mut entries: Vec<T>) -> Self {
        let threads = parallelism(size.pow(3) / 3);
        let (mut forward, mut inverse) = (vec![0; size], vec![0; size]);
        let scratch =
            factor::lu_in_place_scratch::<usize, T>(size, size, threads, Default::default());
        factor::lu_in_place(
            MatMut::from_column_major_slice_mut(&mut entries, size, size),
            &mut forward,
            &mut inverse,
            threads,
            MemStack::new(&mut MemBuffer::new(scratch)),
            Default::default(),
        );
        Self {
            factors: entries,
            rows: Perm::new_checked(forward.into(), inverse.into(), size),
        }
    }

    pub(crate) fn solve_in_place(&self, block: MatMut<'_, T>) {
        let size = self.rows.len();
        let factors = MatRef::from_column_major_slice(&self.factors, size, size);
        let threads = parallelism(self.factors.len() * block.ncols());
        let scratch =
            solve::solve_transpose_in_place_scratch::<usize, T>(size, block.ncols(), threads);
        solve::solve_transpose_in_place(
            factors,
            factors,
            self.rows.as_ref(),
            block,
            threads,
            MemStack::new(&mut MemBuffer::new(scratch)),
        );
    }
}
