//! faer's sparse LU, which pivots among all rows: the last resort. It is priced before it is computed.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::LuError;
use faer::sparse::linalg::lu::{LuRef, NumericLu, SymbolicLu, factorize_symbolic_lu};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::traits::ComplexField;
use faer::{Conj, MatMut, c64, get_global_parallelism};
use ndarray::{Array2, ArrayView2};
use sprs::CsMat;

use crate::context::Context;
use crate::entry::{Entry, by_columns, columns, reals};
use crate::error::SolverError;
use crate::sparse::Rows;

/// The entries' worth that each column takes beyond its own: indices, and the zeros of merged supernodes.
/// The most that was measured is about 75, for linear elements in 2D.
const PADDING: usize = 128;

/// Not generic, so that faer's kernels are compiled once, here.
pub(crate) enum SparseLu {
    Real(Box<Factors<f64>>),
    Complex(Box<Factors<c64>>),
}

impl SparseLu {
    /// Refuses factors that might not fit in the memory of the `context`.
    pub(crate) fn new<T: Entry + Default>(
        matrix: &CsMat<T>,
        context: Context<'_>,
    ) -> Result<Self, SolverError> {
        let copy = matrix.nnz() * (size_of::<T>() + size_of::<usize>());
        let matrix = matrix.to_csc();
        let entries = bytemuck::cast_slice(matrix.data());
        Self::of_reals(
            Rows::of(&matrix),
            entries,
            reals::<T>(),
            context.holding(copy),
        )
    }

    fn of_reals(
        pattern: Rows<'_>,
        entries: &[f64],
        reals: usize,
        context: Context<'_>,
    ) -> Result<Self, SolverError> {
        let pattern = pattern.symbolic();
        Ok(if reals == 1 {
            Self::Real(Factors::new(SparseColMatRef::new(pattern, entries), context)?.into())
        } else {
            let matrix = SparseColMatRef::new(pattern, bytemuck::cast_slice(entries));
            Self::Complex(Factors::new(matrix, context)?.into())
        })
    }

    pub(crate) fn solve<T: Entry>(&self, block: ArrayView2<'_, T>) -> Array2<T> {
        by_columns(block, |entries| self.solve_reals(entries, block.dim()))
    }

    fn solve_reals(&self, entries: &mut [f64], shape: (usize, usize)) {
        match self {
            Self::Real(factors) => factors.solve_in_place(columns(entries, shape)),
            Self::Complex(factors) => factors.solve_in_place(columns(entries, shape)),
        }
    }
}

pub(crate) struct Factors<T> {
    symbolic: SymbolicLu<usize>,
    numeric: NumericLu<usize, T>,
}

impl<T: ComplexField> Factors<T> {
    fn new(
        matrix: SparseColMatRef<'_, usize, T>,
        context: Context<'_>,
    ) -> Result<Self, SolverError> {
        let (pattern, threads) = (matrix.symbolic(), get_global_parallelism());
        let symbolic = factorize_symbolic_lu(pattern, Default::default())
            .map_err(|_| SolverError::OutOfMemory)?;
        let scratch = symbolic.factorize_numeric_lu_scratch::<T>(threads, Default::default());
        let entries = most_entries(pattern, symbolic.col_perm().arrays().0);
        let entries = entries + PADDING * pattern.ncols();
        context.check_memory(entries * size_of::<T>() + scratch.size_bytes())?;
        let mut buffer = MemBuffer::try_new(scratch).map_err(|_| SolverError::OutOfMemory)?;
        let (mut numeric, stack) = (NumericLu::new(), MemStack::new(&mut buffer));
        symbolic
            .factorize_numeric_lu(&mut numeric, matrix, threads, stack, Default::default())
            .map_err(|error| match error {
                LuError::SymbolicSingular { .. } => SolverError::Singular,
                LuError::Generic(_) => SolverError::OutOfMemory,
            })?;
        Ok(Self { symbolic, numeric })
    }

    fn solve_in_place(&self, columns: MatMut<'_, T>) {
        let threads = get_global_parallelism();
        let scratch = (self.symbolic).solve_in_place_scratch::<T>(columns.ncols(), threads);
        LuRef::new_unchecked(&self.symbolic, &self.numeric).solve_in_place_with_conj(
            Conj::No,
            columns,
            threads,
            MemStack::new(&mut MemBuffer::new(scratch)),
        );
    }
}

/// A bound on the entries of `L`, `U` and the largest front, with the columns in this `order`.
///
/// Whatever the pivots, `U` lies within the `R` of the matrix's QR factorisation, and `L` has no more
/// entries than its Householder vectors (George and Ng).
fn most_entries(pattern: SymbolicSparseColMatRef<'_, usize>, order: &[usize]) -> usize {
    const NONE: usize = usize::MAX;
    let size = order.len();
    let (mut first_columns, mut parents) = (vec![NONE; size], vec![NONE; size]);
    // Of each row of R, and of each Householder vector.
    let (mut widths, mut heights) = (vec![1_usize; size], vec![0_usize; size]);
    let mut visited = vec![NONE; size];
    for (column, &original) in order.iter().enumerate() {
        visited[column] = column;
        for row in pattern.row_idx_of_col(original) {
            if first_columns[row] == NONE {
                first_columns[row] = column;
                heights[column] += 1;
            }
            let mut earlier = first_columns[row];
            while visited[earlier] != column {
                visited[earlier] = column;
                widths[earlier] += 1;
                if parents[earlier] == NONE {
                    parents[earlier] = column;
                    heights[column] += heights[earlier].saturating_sub(1);
                }
                earlier = parents[earlier];
            }
        }
    }
    let front = (widths.iter().zip(&heights)).map(|(width, height)| width * height);
    widths.iter().chain(&heights).sum::<usize>() + front.max().unwrap_or(0)
}
