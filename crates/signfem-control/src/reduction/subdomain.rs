//! Regions whose `ε` is one number times a real coefficient, with their interior eliminated.

use ndarray::{Array2, s};
use rayon::prelude::*;
use signfem_solvers::{Condensation, Context};
use signfem_space::{Numbering, Scalar};
use sprs::CsMat;

use crate::discrete::blocks::summed_columns;
use crate::error::ControlError;
use crate::options::Backend;

/// The system `phase · A u = load`, with `A` real.
pub(crate) struct Subdomain<'p, T> {
    /// The kept unknowns come last.
    pub(crate) numbering: Numbering<'p>,
    pub(crate) phase: T,
    pub(crate) condensation: Box<dyn Condensation>,
    /// The Schur complement of `A`.
    pub(crate) complement: Array2<f64>,
    /// The load: solved with `A` in the interior, and condensed on the kept unknowns.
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
    /// Eliminates all parts at once, unless they would not fit in memory.
    pub(crate) fn eliminate(
        parts: Vec<Assembled<'p, T>>,
        backend: Backend,
        context: Context<'_>,
    ) -> Result<Vec<Self>, ControlError> {
        let backend = backend.library()?;
        let plan = |part| {
            let Assembled {
                numbering, matrix, ..
            }: &Assembled<'p, T> = part;
            backend.condensation(matrix, &numbering.points()[..numbering.free_count()])
        };
        let plans = parts.par_iter().map(plan).collect::<Result<Vec<_>, _>>()?;
        context.check_memory(
            plans
                .iter()
                .zip(&parts)
                .map(|(plan, part)| plan.bytes() + 16 * part.matrix.nnz())
                .sum::<usize>(),
        )?;
        let condensed = plans
            .into_par_iter()
            .map(|plan| plan.run_within(context))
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
            let load = summed_columns(&load);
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

    /// The load on the kept unknowns.
    pub(crate) fn condensed_load(&self) -> Array2<T> {
        self.eliminated
            .slice(s![self.numbering.free_count().., ..])
            .to_owned()
    }

    /// The solution at `unknown` with the kept ones at zero.
    pub(crate) fn base(&self, unknown: usize) -> T {
        if unknown >= self.numbering.free_count() {
            return T::zero();
        }
        self.eliminated[[unknown, 0]] * self.phase.conj()
    }

    /// The interior unknowns among the nodes of a `defect`, each with its entry.
    fn interior_of<'a>(&'a self, defect: &'a [(u32, T)]) -> impl Iterator<Item = (usize, T)> + 'a {
        (defect
            .iter()
            .filter_map(|&(node, entry)| Some((self.numbering.unknown(node)?, entry))))
        .filter(|&(unknown, _)| unknown < self.numbering.free_count())
    }

    /// The solution on all unknowns, from its values on the kept ones and the `defect` that it leaves.
    pub(crate) fn expand(&self, kept: Array2<T>, defect: &[(u32, T)]) -> Array2<T> {
        let mut values = Array2::zeros((self.numbering.count(), 1));
        if !defect.is_empty() {
            (self.interior_of(defect))
                .for_each(|(unknown, entry)| values[[unknown, 0]] = -entry * self.phase.conj());
            values = self.condensation.begin(values.view(), None).1(kept);
        } else if !kept.is_empty() {
            values = self.condensation.extend(kept.view(), None);
        }
        for (unknown, value) in values.iter_mut().enumerate() {
            *value += self.base(unknown);
        }
        values
    }
}
