//! Regions whose `ε` is one number times a real coefficient, with their interior eliminated.

use ndarray::{Array2, ArrayView2, s};
use rayon::prelude::*;
use signfem_solvers::Condensation;
use signfem_space::{Numbering, Scalar};
use sprs::CsMat;

use crate::budget::check_memory;
use crate::discrete::{SCALED, UNSCALED};
use crate::error::ControlError;
use crate::options::Options;

/// The system `phase · A u = load`, with `A` real.
pub(crate) struct Subdomain<'p, T> {
    /// The kept unknowns come last.
    pub(crate) numbering: Numbering<'p>,
    pub(crate) phase: T,
    pub(crate) condensation: Box<dyn Condensation>,
    /// The Schur complement of `A`.
    pub(crate) complement: Array2<f64>,
    /// Each column of the load: solved with `A` in the interior, and condensed on the kept unknowns.
    eliminated: Array2<T>,
}

/// A part before its elimination.
pub(crate) struct Assembled<'p, T> {
    pub(crate) numbering: Numbering<'p>,
    pub(crate) phase: T,
    pub(crate) matrix: CsMat<f64>,
    pub(crate) load: Array2<T>,
}

impl<'p, T: Scalar> Subdomain<'p, T> {
    /// Eliminates all parts at once, unless they and `further_bytes` would not fit in memory.
    pub(crate) fn eliminate(
        parts: Vec<Assembled<'p, T>>,
        options: &Options,
        further_bytes: usize,
    ) -> Result<Vec<Self>, ControlError> {
        let backend = options.backend.library()?;
        let plan = |part| {
            let Assembled {
                numbering, matrix, ..
            }: &Assembled<'p, T> = part;
            backend.condensation(matrix, &numbering.points()[..numbering.free_count()])
        };
        let plans = parts.par_iter().map(plan).collect::<Result<Vec<_>, _>>()?;
        check_memory(
            options,
            further_bytes
                + plans
                    .iter()
                    .zip(&parts)
                    .map(|(plan, part)| plan.bytes() + 16 * part.matrix.nnz())
                    .sum::<usize>(),
        )?;
        let condensed = plans
            .into_par_iter()
            .map(|plan| plan.run())
            .collect::<Result<Vec<_>, _>>()?;
        let finish = |(
            Assembled {
                numbering,
                phase,
                load,
                ..
            },
            (condensation, complement),
        ): (_, signfem_solvers::Condensed)| {
            let eliminated = if load.iter().all(T::is_zero) {
                load
            } else {
                condensation.eliminate(load.view())
            };
            Self {
                numbering,
                phase,
                condensation,
                complement,
                eliminated,
            }
        };
        Ok(parts.into_par_iter().zip(condensed).map(finish).collect())
    }

    /// The load on the kept unknowns, with `ε` multiplied by `factor`.
    pub(crate) fn condensed_load(&self, factor: T) -> Array2<T> {
        let kept = self.eliminated.slice(s![self.numbering.free_count().., ..]);
        Array2::from_shape_fn((kept.nrows(), 1), |(row, _)| {
            kept[[row, UNSCALED]] + factor * kept[[row, SCALED]]
        })
    }

    /// The solution at `unknown` with the kept ones at zero: a term to divide by the factor, and one to keep.
    pub(crate) fn base(&self, unknown: usize) -> [T; 2] {
        if unknown >= self.numbering.free_count() {
            return [T::zero(); 2];
        }
        [UNSCALED, SCALED].map(|column| self.eliminated[[unknown, column]] * self.phase.conj())
    }

    /// The unknowns at those of `nodes` that have one.
    pub(crate) fn rows(&self, nodes: &[u32]) -> Vec<usize> {
        nodes
            .iter()
            .filter_map(|&node| self.numbering.unknown(node))
            .collect()
    }

    /// The solution on all unknowns, from its values on the kept ones.
    pub(crate) fn expand(&self, kept: ArrayView2<'_, T>, factor: T) -> Array2<T> {
        let mut values = if kept.is_empty() {
            Array2::zeros((self.numbering.count(), 1))
        } else {
            self.condensation.extend(kept, None)
        };
        let inverse = factor.recip();
        for (unknown, value) in values.iter_mut().enumerate() {
            let [falling, staying] = self.base(unknown);
            *value += falling * inverse + staying;
        }
        values
    }
}
