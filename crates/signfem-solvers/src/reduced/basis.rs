//! A system's terms on a small basis.

use ndarray::{Array2, ArrayView2, Axis, concatenate, s};
use num_complex::Complex64;
use rayon::prelude::*;

use super::orthonormal::Orthonormal;
use super::system::System;
use crate::blocks::{Block, add_rows, take_rows};
use crate::context::Context;
use crate::dense::product;
use crate::entry::{Entry, as_real};
use crate::error::SolverError;
use crate::pivoted::Pivoted;
use crate::sparse::sparse_product;

/// The vectors that must fit in memory, for the basis and for all work beside it.
const LEAST_WIDTH: usize = 32;
const WORKING_WIDTH: usize = 96;

/// The memory that a [`ReducedBasis`] on so many unknowns needs to start, beside its system.
pub fn least_bytes(unknowns: usize) -> usize {
    (LEAST_WIDTH + WORKING_WIDTH) * vector_bytes(unknowns)
}

fn vector_bytes(unknowns: usize) -> usize {
    size_of::<f64>() * unknowns.max(1)
}

/// Real vectors `V` with `VᵀDV = I`, and a [`System`] projected on them.
///
/// A function `V y` is given by its *coordinates* `y`. Where a method takes `rows`, they choose among
/// the unknowns, and `None` is all of them.
pub struct ReducedBasis<S> {
    system: S,
    vectors: Orthonormal,
    capacity: usize,
    /// `VᵀAₖV`.
    matrices: Vec<Array2<f64>>,
    /// `Vᵀfₖ`.
    loads: Vec<Block>,
}

/// One parameter's share in a sum of residuals.
pub(super) struct Share<'a, P> {
    pub(super) parameter: &'a P,
    pub(super) coordinates: &'a Block,
    pub(super) weight: Complex64,
}

impl<S: System> ReducedBasis<S> {
    /// An empty basis, unless the `context` has no room for its [`least_bytes`].
    pub fn new(system: S, context: Context<'_>) -> Result<Self, SolverError> {
        let unknowns = system.unknowns();
        let spare = context.check_memory(least_bytes(unknowns))?;
        Ok(Self {
            matrices: vec![Array2::zeros((0, 0)); system.matrices().len()],
            loads: vec![Block::zeros((0, 1)); system.loads().len()],
            vectors: Orthonormal::new(unknowns),
            capacity: LEAST_WIDTH + spare / vector_bytes(unknowns),
            system,
        })
    }

    /// The system that it projects.
    pub fn system(&self) -> &S {
        &self.system
    }

    /// The number of vectors.
    pub fn width(&self) -> usize {
        self.vectors.width()
    }

    /// The most vectors that the memory budget allows. Whoever extends the basis has to heed it.
    pub fn capacity(&self) -> usize {
        self.capacity
    }

    /// Takes in what the columns of `block` add, and returns the number of new vectors.
    ///
    /// Columns that are not finite give [`SolverError::Singular`].
    pub fn extend(&mut self, block: Array2<f64>) -> Result<usize, SolverError> {
        let (old, system) = (self.width(), &self.system);
        let added = self.vectors.extend(block, &|block| system.energy(block))?;
        let (vectors, width) = (&self.vectors, self.vectors.width());
        (self.matrices.par_iter_mut().zip(system.matrices())).for_each(|(matrix, term)| {
            let image = sparse_product(&term.values, take_rows(&added, &term.support).view());
            let columns = vectors.project(Some(&term.support), &image);
            let mut wider = Array2::zeros((width, width));
            wider.slice_mut(s![..old, ..old]).assign(matrix);
            wider.slice_mut(s![.., old..]).assign(&columns);
            wider.slice_mut(s![old.., ..]).assign(&columns.t());
            *matrix = wider;
        });
        for (load, term) in self.loads.iter_mut().zip(system.loads()) {
            let further = product(take_rows(&added, &term.support).t(), term.values.view());
            *load = concatenate![Axis(0), load.view(), further];
        }
        Ok(width - old)
    }

    /// The chosen rows of `V · coordinates`. Coordinates from when the basis was narrower will do.
    pub fn expand<T: Entry>(&self, rows: Option<&[usize]>, coordinates: &Array2<T>) -> Array2<T> {
        self.vectors.expand(rows, coordinates)
    }

    /// `Vᵀ · block`, for a block that stands on the chosen rows.
    pub fn project<T: Entry>(&self, rows: Option<&[usize]>, block: &Array2<T>) -> Array2<T> {
        self.vectors.project(rows, block)
    }

    /// `VᵀAₖV`.
    pub fn term(&self, term: usize) -> ArrayView2<'_, f64> {
        self.matrices[term].view()
    }

    /// `Σ cₖ VᵀAₖV`, over as many terms as there are `coefficients`.
    pub fn sum<T: Entry>(&self, coefficients: impl IntoIterator<Item = T>) -> Array2<T> {
        let mut sum = Array2::zeros((self.width(), self.width()));
        let terms = self.matrices.iter().zip(coefficients);
        for (matrix, coefficient) in terms.filter(|pair| !pair.1.is_zero()) {
            sum.zip_mut_with(matrix, |sum: &mut T, &entry| *sum += coefficient * entry);
        }
        sum
    }

    /// `Σ Aₖ V yₖ` on all unknowns, over the terms that have `coordinates(k)`, each of so many `columns`.
    pub fn image<T: Entry>(
        &self,
        columns: usize,
        coordinates: impl Fn(usize) -> Option<Array2<T>> + Sync,
    ) -> Array2<T> {
        let terms = self.system.matrices();
        let images: Vec<Option<Array2<T>>> = (terms.par_iter().enumerate())
            .map(|(index, term)| {
                let values = self.expand(Some(&term.support), &coordinates(index)?);
                Some(sparse_product(&term.values, values.view()))
            })
            .collect();
        let mut sum = Array2::zeros((self.system.unknowns(), columns));
        for (term, image) in terms.iter().zip(&images) {
            if let Some(image) = image {
                add_rows(&mut sum, &term.support, image);
            }
        }
        sum
    }

    /// The factors of the projected matrix.
    pub fn factorise(&self, parameter: &S::Parameter) -> Pivoted<Complex64> {
        let coefficients =
            (0..self.matrices.len()).map(|term| self.system.matrix_coefficient(term, parameter));
        Pivoted::dense(self.sum(coefficients)).expect("a square matrix")
    }

    /// The projected load, as one column.
    pub fn load(&self, parameter: &S::Parameter) -> Array2<Complex64> {
        let mut sum = Block::zeros((self.width(), 1));
        for (term, load) in self.loads.iter().enumerate() {
            sum.scaled_add(self.system.load_coefficient(term, parameter), load);
        }
        sum
    }

    /// The coordinates of the solution: huge or not finite if the projected matrix is singular.
    pub fn solve(&self, parameter: &S::Parameter) -> Array2<Complex64> {
        (self.factorise(parameter)).solve_block(self.load(parameter).view())
    }

    /// `VᵀD(p)V`.
    pub fn energy(&self, parameter: &S::Parameter) -> Array2<f64> {
        let terms = 0..self.matrices.len();
        self.sum(terms.map(|term| self.system.energy_coefficient(term, parameter)))
    }

    /// A weighted sum of residuals, as its real and its imaginary part.
    pub(super) fn residual(&self, shares: &[Share<'_, S::Parameter>]) -> Array2<f64> {
        let system = &self.system;
        let mut residual = self.image(1, |term| {
            let (mut sum, mut is_present) = (Block::zeros((self.width(), 1)), false);
            for share in shares {
                let coefficient = system.matrix_coefficient(term, share.parameter);
                is_present |= coefficient != Complex64::ZERO;
                sum.scaled_add(-share.weight * coefficient, share.coordinates);
            }
            is_present.then_some(sum)
        });
        for (index, term) in system.loads().iter().enumerate() {
            let weight: Complex64 = (shares.iter())
                .map(|share| share.weight * system.load_coefficient(index, share.parameter))
                .sum();
            add_rows(&mut residual, &term.support, &(&term.values * weight));
        }
        as_real(residual.view())
    }
}
