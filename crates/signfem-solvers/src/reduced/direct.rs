//! A system's sparse factors at any parameter, from one analysis.

use std::borrow::Cow;

use ndarray::{Array2, ArrayView2};
use num_complex::Complex64;

use super::anchored::Factoring;
use super::assembly::Assembly;
use super::system::System;
use crate::analysis::Analysis;
use crate::context::Context;
use crate::error::SolverError;
use crate::factor::Symmetry;

/// Makes the factors that [`Anchored`](super::Anchored) asks for, by `L D Lᵀ` of the whole matrix.
#[derive(Debug, Clone)]
pub struct Direct {
    assembly: Assembly,
    analysis: Analysis,
    /// Of one factor, with its matrix.
    bytes: usize,
}

impl Direct {
    /// For this `system`, and no other. The unknowns' `points` in space make the analysis faster.
    pub fn new(system: &impl System, points: Option<&[[f64; 3]]>) -> Result<Self, SolverError> {
        let assembly = Assembly::new(system);
        let pattern = assembly.zero();
        let analysis = match points {
            Some(points) => Analysis::with_points(&pattern, points),
            None => Analysis::new(&pattern),
        }?;
        let matrix = pattern.nnz() * (size_of::<Complex64>() + size_of::<usize>());
        let bytes = analysis.ldlt(&pattern)?.bytes() + matrix;
        Ok(Self {
            assembly,
            analysis,
            bytes,
        })
    }

    /// For factors that are worth so many `steps`: as many as fit in half of the `context`'s memory, which leaves
    /// the rest to the basis. One must fit in all of it.
    pub fn factoring(&self, steps: usize, context: Context<'_>) -> Result<Factoring, SolverError> {
        let spare = context.check_memory(self.bytes)?;
        Ok(Factoring::new(steps, spare / 2 / self.bytes.max(1)))
    }

    /// What solves the system at a `parameter`, to ten digits or so.
    pub fn factorise<S: System>(
        &self,
        system: &S,
        parameter: &S::Parameter,
        context: Context<'_>,
    ) -> Result<
        impl Fn(ArrayView2<'_, Complex64>) -> Array2<Complex64> + Send + Sync + use<S>,
        SolverError,
    > {
        let plan = self.analysis.plan(
            Cow::Owned(self.assembly.matrix(system, parameter)),
            Symmetry::Symmetric,
        )?;
        let factor = plan.run_within(context.muted())?;
        Ok(move |block: ArrayView2<'_, Complex64>| factor.substitute(block))
    }
}
