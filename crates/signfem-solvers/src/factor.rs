//! The factors of an indefinite matrix, and solves that are checked against the matrix itself.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use bytemuck::{cast_slice, cast_slice_mut};
use ndarray::{Array2, ArrayView2};
use sprs::CsMat;

use crate::blocks::noise;
use crate::context::Context;
use crate::entry::{Entry, real, reals};
use crate::error::SolverError;
use crate::factorisation::Plan;
use crate::multifrontal::{Structure, Triangles};
use crate::refinement::{Refined, Scaling, refine};
use crate::sparse::Rows;
use crate::sparse_lu::SparseLu;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Symmetry {
    Symmetric,
    General,
}

impl Symmetry {
    /// Entries that differ by rounding count as equal, since refinement mends that.
    pub(crate) fn of<T: Entry>(matrix: &CsMat<T>) -> Self {
        let (rows, entries) = (Rows::of(matrix), matrix.data());
        let largest = (entries.iter()).fold(0.0, |most: f64, entry| most.max(entry.l1_norm()));
        let agree = |here: usize, across: usize| {
            let size = entries[here].l1_norm().max(1e-3 * largest.min(f64::MAX));
            (entries[here] - entries[across]).l1_norm() <= 1e-12 * size
        };
        if rows.is_mirrored(agree) {
            Self::Symmetric
        } else {
            Self::General
        }
    }
}

/// `L D Lᵀ` or `L U` of a sparse real or complex matrix, from an [`Analysis`](crate::Analysis).
///
/// Pivots are sought within each front, and one that vanishes is replaced. Iterative refinement makes up for
/// that. Where it cannot, an LU that pivots among all rows takes over, if the plan's context has the memory.
pub struct Factor<'a, T: Clone> {
    matrix: Cow<'a, CsMat<T>>,
    scaling: Scaling,
    triangles: Triangles,
    /// The bytes that are left for the `fallback`.
    spare: usize,
    fallback: OnceLock<Result<SparseLu, SolverError>>,
}

impl<'a, T: Entry + Default> Factor<'a, T> {
    pub(crate) fn plan(
        structure: Arc<Structure>,
        matrix: Cow<'a, CsMat<T>>,
        symmetry: Symmetry,
    ) -> Plan<'a, Self> {
        let is_general = symmetry == Symmetry::General;
        let copy = usize::from(is_general) * matrix.nnz() * (size_of::<T>() + size_of::<usize>());
        let bytes =
            structure.bytes(1 + usize::from(is_general), reals::<T>()) + copy + 8 * matrix.rows();
        Plan::observed(bytes, move |context| {
            let scaling = Scaling::new(&matrix)?;
            let other = is_general.then(|| matrix.to_other_storage());
            let mut sides: Vec<&CsMat<T>> = [&*matrix].into_iter().chain(&other).collect();
            sides.sort_by_key(|side| side.is_csr());
            let sides = Vec::from_iter(
                sides
                    .iter()
                    .map(|side| (Rows::of(side), cast_slice(side.data()))),
            );
            let triangles = structure.factorise(&sides, reals::<T>(), &scaling.scales, context)?;
            let factor = Self {
                spare: context.check_memory(bytes)?,
                fallback: OnceLock::new(),
                matrix,
                scaling,
                triangles,
            };
            if factor.triangles.is_perturbed() {
                let load = |(row, _): (usize, usize)| {
                    real(noise(row as u32, 0) / factor.scaling.scales[row])
                };
                factor.refined(Array2::from_shape_fn((factor.matrix.rows(), 1), load).view())?;
            }
            Ok(factor)
        })
    }

    /// The solution for each column of `block`, refined until its backward error is rounding.
    ///
    /// A matrix that is singular to working precision gives [`SolverError::Singular`].
    pub fn solve(&self, block: ArrayView2<'_, T>) -> Result<Array2<T>, SolverError> {
        if !block.iter().all(|entry| entry.is_finite()) {
            return Err(SolverError::NotFinite);
        }
        let refined = self.refined(block)?;
        if refined.is_converged && refined.has_digits {
            Ok(refined.solution)
        } else {
            Err(SolverError::Singular)
        }
    }

    /// The best solution that either factor gives.
    pub(crate) fn refined(&self, block: ArrayView2<'_, T>) -> Result<Refined<T>, SolverError> {
        let attempt = || {
            refine(&self.matrix, &self.scaling, block, |load| {
                self.substitute(load)
            })
        };
        let (has_fallen_back, first) = (matches!(self.fallback.get(), Some(Ok(_))), attempt());
        if first.is_converged || has_fallen_back || !block.iter().all(|entry| entry.is_finite()) {
            return Ok(first);
        }
        // Not within the cell's lock: a thread that waits in the pool may take up another solve with this factor.
        if self.fallback.get().is_none() {
            let _ = (self.fallback).set(SparseLu::new(
                &self.matrix,
                Context::new(&(), Some(self.spare)),
            ));
        }
        match self.fallback.get() {
            Some(Err(error)) => Err(error.clone()),
            _ => Ok(attempt()),
        }
    }

    /// One pass through the factors, with no check: for a preconditioner, or where a few digits will do.
    ///
    /// It usually has ten or more. After a [`solve`](Self::solve) has succeeded, it is a contraction at least.
    pub fn substitute(&self, block: ArrayView2<'_, T>) -> Array2<T> {
        assert_eq!(
            block.nrows(),
            self.matrix.rows(),
            "the block does not fit the matrix"
        );
        if let Some(Ok(fallback)) = self.fallback.get() {
            return fallback.solve(block);
        }
        let mut solution = block.as_standard_layout().into_owned();
        let entries = solution.as_slice_mut().expect("standard layout");
        self.triangles.solve_in_place(cast_slice_mut(entries));
        solution
    }

    /// Whether pivots within the fronts were not enough, so that the slower LU has taken over.
    pub fn has_fallen_back(&self) -> bool {
        self.fallback.get().is_some()
    }
}

impl<T: Clone> std::fmt::Debug for Factor<'_, T> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        (formatter.debug_struct("Factor"))
            .field("unknowns", &self.matrix.rows())
            .finish_non_exhaustive()
    }
}
