//! faer's supernodal Cholesky factorisation.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::perm::PermRef;
use faer::sparse::SparseColMatRef;
use faer::sparse::linalg::SupernodalThreshold;
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, LltRef, SymbolicCholesky, SymmetricOrdering,
    factorize_symbolic_cholesky,
};
use faer::{Conj, Par, Side};
use ndarray::{Array1, Array2, Axis};
use sprs::CsMat;

use crate::entry::{Entry, parallelism, view_mut};
use crate::error::{SolverError, check_shape};
use crate::factorisation::{Factorisation, Plan};
use crate::ordering::nested_dissection;
use crate::sparse::Rows;

/// The Cholesky factor of a sparse symmetric positive definite matrix: factorise once, solve many times.
#[derive(Debug)]
pub struct Cholesky {
    symbolic: SymbolicCholesky<usize>,
    entries: Vec<f64>,
}

impl Cholesky {
    /// Factorises `matrix`, ordered by approximate minimum degree.
    pub fn new(matrix: &CsMat<f64>) -> Result<Self, SolverError> {
        plan_cholesky(matrix, None)?.run()
    }

    /// Factorises `matrix`, ordered by nested dissection of its unknowns' `points`: faster on large meshes.
    pub fn with_points(matrix: &CsMat<f64>, points: &[[f64; 3]]) -> Result<Self, SolverError> {
        plan_cholesky(matrix, Some(points))?.run()
    }

    /// The solution for a real or complex `load`.
    pub fn solve<T: Entry>(&self, load: &Array1<T>) -> Array1<T> {
        <dyn Factorisation>::solve(self, load.view().insert_axis(Axis(1))).remove_axis(Axis(1))
    }
}

impl Factorisation for Cholesky {
    fn solve_in_place(&self, block: &mut Array2<f64>) {
        let mut scratch = MemBuffer::new(
            self.symbolic
                .solve_in_place_scratch::<f64>(block.ncols(), Par::Seq),
        );
        let stack = MemStack::new(&mut scratch);
        LltRef::new(&self.symbolic, &self.entries).solve_in_place_with_conj(
            Conj::No,
            view_mut(block),
            Par::Seq,
            stack,
        );
    }
}

fn plan_cholesky<'a>(
    matrix: &'a CsMat<f64>,
    points: Option<&[[f64; 3]]>,
) -> Result<Plan<'a, Cholesky>, SolverError> {
    check_shape(matrix, points.map_or(matrix.rows(), <[_]>::len))?;
    let pattern = Rows::of(matrix).symbolic();
    let permutation = points
        .map(|points| nested_dissection(matrix, points))
        .transpose()?
        .map(|ordering| {
            let mut position = vec![0; ordering.len()];
            ordering
                .iter()
                .enumerate()
                .for_each(|(new, &old)| position[old] = new);
            (ordering, position)
        });
    let ordering = match &permutation {
        Some((ordering, position)) => {
            SymmetricOrdering::Custom(PermRef::new_checked(ordering, position, ordering.len()))
        }
        None => SymmetricOrdering::Amd,
    };
    let parameters = CholeskySymbolicParams {
        supernodal_flop_ratio_threshold: SupernodalThreshold::FORCE_SUPERNODAL,
        ..Default::default()
    };
    let symbolic = factorize_symbolic_cholesky(pattern, Side::Lower, ordering, parameters)
        .map_err(|_| SolverError::OutOfMemory)?;
    let threads = parallelism(symbolic.len_val());
    let scratch = symbolic.factorize_numeric_llt_scratch::<f64>(threads, Default::default());
    Ok(Plan::new(
        8 * symbolic.len_val() + scratch.size_bytes(),
        move || {
            let mut entries = Vec::new();
            entries
                .try_reserve_exact(symbolic.len_val())
                .map_err(|_| SolverError::OutOfMemory)?;
            entries.resize(symbolic.len_val(), 0.0);
            let mut scratch = MemBuffer::try_new(scratch).map_err(|_| SolverError::OutOfMemory)?;
            symbolic
                .factorize_numeric_llt(
                    &mut entries,
                    SparseColMatRef::new(pattern, matrix.data()),
                    Side::Lower,
                    Default::default(),
                    threads,
                    MemStack::new(&mut scratch),
                    Default::default(),
                )
                .map_err(|_| SolverError::NotPositiveDefinite)?;
            Ok(Cholesky { symbolic, entries })
        },
    ))
}
