//! An [`Affine`] system on a small basis, which grows by the residuals of its own solutions.

use ndarray::{Array2, ArrayView2, Axis, concatenate, s};
use num_complex::Complex64;
use rayon::prelude::*;
use signfem_solvers::dense::{column_products, product};
use signfem_solvers::sparse_product;
use signfem_space::Scalar;

use super::affine::Affine;
use super::basis::Basis;
use super::energy::Energy;
use crate::budget::uses_multigrid;
use crate::discrete::blocks::{Block, add_rows, recast, take_rows};
use crate::error::ControlError;
use crate::options::Options;

/// The vectors that must fit in memory, for the basis and for all work beside it.
const LEAST_WIDTH: usize = 32;
const WORKING_WIDTH: usize = 96;

pub(crate) struct Projection<'a, T> {
    pub(crate) affine: &'a Affine<'a, T>,
    /// The size of each part's scale in the `D` that the basis is orthonormal in.
    pub(crate) sizes: Vec<f64>,
    pub(crate) energy: Energy,
    pub(crate) basis: Basis,
    /// The most vectors that memory allows.
    pub(crate) room: usize,
    /// Of each term.
    matrices: Vec<Array2<f64>>,
    loads: Vec<Block>,
}

/// One problem's share in a sum of residuals.
pub(crate) struct Share<'a> {
    pub(crate) scales: &'a [Complex64],
    pub(crate) strength: f64,
    pub(crate) solution: &'a Block,
    pub(crate) weight: Complex64,
}

impl<'a, T: Scalar> Projection<'a, T> {
    pub(crate) fn new(
        affine: &'a Affine<'a, T>,
        sizes: Vec<f64>,
        options: &Options,
    ) -> Result<Self, ControlError> {
        let (numbering, vector) = (&affine.numbering, 8 * affine.numbering.count().max(1));
        let held = 2 * affine.bytes() + (LEAST_WIDTH + WORKING_WIDTH) * vector;
        let by_multigrid = uses_multigrid(numbering.space(), options);
        let energy = Energy::new(
            affine.energy(&sizes),
            numbering,
            by_multigrid,
            options,
            held,
        )?;
        let spare = options.memory_limit.unwrap_or(usize::MAX) - held - energy.bytes;
        Ok(Self {
            matrices: vec![Array2::zeros((0, 0)); affine.matrices.len()],
            loads: vec![Block::zeros((0, 1)); affine.loads.len()],
            basis: Basis::new(numbering.count()),
            room: LEAST_WIDTH + spare / vector,
            affine,
            sizes,
            energy,
        })
    }

    pub(crate) fn width(&self) -> usize {
        self.basis.width()
    }

    /// Takes the columns of `block` into the basis, and returns the number of new vectors.
    pub(crate) fn extend(&mut self, block: Array2<f64>) -> Result<usize, ControlError> {
        let (old, vectors) = (self.width(), self.basis.extend(block, &self.energy)?);
        let (basis, width) = (&self.basis, self.basis.width());
        (self.matrices.par_iter_mut().zip(&self.affine.matrices)).for_each(|(matrix, term)| {
            let image = sparse_product(&term.values, take_rows(&vectors, &term.support).view());
            let (columns, mut wider) = (
                basis.test(&term.support, &image),
                Array2::zeros((width, width)),
            );
            wider.slice_mut(s![..old, ..old]).assign(matrix);
            wider.slice_mut(s![.., old..]).assign(&columns);
            wider.slice_mut(s![old.., ..]).assign(&columns.t());
            *matrix = wider;
        });
        for (load, term) in self.loads.iter_mut().zip(&self.affine.loads) {
            let further = product(take_rows(&vectors, &term.support).t(), term.values.view());
            *load = concatenate![Axis(0), load.view(), further];
        }
        Ok(width - old)
    }

    /// `D⁻¹ loads` to this accuracy, with each column's energy.
    pub(crate) fn solve(&self, loads: &Array2<f64>, accuracy: f64) -> (Array2<f64>, Vec<f64>) {
        let solved = self.energy.solve(loads, accuracy);
        let energies = column_products(loads, &solved);
        (solved, energies)
    }

    /// The parts' stiffnesses, each times its scale.
    pub(crate) fn stiffness<U: Scalar>(&self, scales: &[U]) -> Array2<U> {
        self.sum(scales.iter().copied())
    }

    /// One part's alone.
    pub(crate) fn part(&self, part: usize) -> ArrayView2<'_, f64> {
        self.matrices[part].view()
    }

    /// `K + i s GᵀG`.
    pub(crate) fn matrix(&self, scales: &[Complex64], strength: f64) -> Block {
        self.sum(
            self.affine
                .matrices
                .iter()
                .map(|term| term.weight.at(scales, strength)),
        )
    }

    /// `b + i s Gᵀg`.
    pub(crate) fn load(&self, scales: &[Complex64], strength: f64) -> Block {
        let mut sum = Block::zeros((self.width(), 1));
        (self.loads.iter().zip(&self.affine.loads))
            .for_each(|(load, term)| sum.scaled_add(term.weight.at(scales, strength), load));
        sum
    }

    /// `ρ²` along Σ as a quadratic form, without data, from the terms whose two parts pass `keeps`.
    /// It is exact for scales that are real multiples of one another.
    pub(crate) fn roughness(
        &self,
        scales: &[Complex64],
        keeps: impl Fn([usize; 2]) -> bool,
    ) -> Array2<f64> {
        self.sum(self.affine.matrices.iter().map(|term| {
            let (weight, parts) = (&term.weight, &term.weight.parts);
            let is_kept = weight
                .class
                .is_some_and(|class| keeps(class.map(|side| side.0)));
            let rows = weight.of_rows(scales).filter(|_| is_kept);
            rows.map_or(0.0, |rows| {
                rows * (scales[parts[0]].conj() * scales[parts[1]]).re
            })
        }))
    }

    fn sum<U: Scalar>(&self, weights: impl Iterator<Item = U>) -> Array2<U> {
        let mut sum = Array2::zeros((self.width(), self.width()));
        for (matrix, weight) in self
            .matrices
            .iter()
            .zip(weights)
            .filter(|pair| !pair.1.is_zero())
        {
            sum.zip_mut_with(matrix, |sum: &mut U, &entry| *sum += weight * entry);
        }
        sum
    }

    /// On all unknowns, the sum of each term's matrix times the function with its `coefficients(term)`.
    pub(crate) fn image<U: Scalar>(
        &self,
        terms: usize,
        coefficients: impl Fn(usize) -> Array2<U> + Sync,
    ) -> Array2<U> {
        let images: Vec<Array2<U>> = (self.affine.matrices[..terms].par_iter().enumerate())
            .map(|(index, term)| {
                sparse_product(
                    &term.values,
                    self.basis
                        .combine(&term.support, &coefficients(index))
                        .view(),
                )
            })
            .collect();
        let mut sum = Array2::zeros((self.basis.all.len(), images[0].ncols()));
        (self.affine.matrices.iter().zip(&images))
            .for_each(|(term, image)| add_rows(&mut sum, &term.support, image));
        sum
    }

    /// What the basis misses of the parts' stiffnesses, times the rows of `scales`, on the functions with
    /// these coefficients: on the `kept` unknowns only, so that its solution is harmonic elsewhere.
    pub(crate) fn missed(
        &self,
        coefficients: &Array2<f64>,
        scales: &Array2<f64>,
        kept: &[usize],
    ) -> Array2<f64> {
        let scaled = |part: usize| coefficients * &scales.row(part);
        let mut held = Array2::zeros(coefficients.dim());
        (0..scales.nrows()).for_each(|part| held += &product(self.part(part), scaled(part).view()));
        let image = self.image(scales.nrows(), |part| {
            scaled(part) - &held * self.sizes[part]
        });
        let mut missed = Array2::zeros(image.dim());
        add_rows(&mut missed, kept, &take_rows(&image, kept));
        missed
    }

    /// A weighted sum of residuals, as its real and its imaginary part.
    pub(crate) fn residual(&self, shares: &[Share<'_>]) -> Array2<f64> {
        let is_damped = shares.iter().any(|share| share.strength != 0.0);
        let terms = if is_damped {
            self.matrices.len()
        } else {
            self.sizes.len()
        };
        let mut residual = self.image(terms, |term| {
            let mut sum = Block::zeros((self.width(), 1));
            for share in shares {
                let weight = self.affine.matrices[term]
                    .weight
                    .at(share.scales, share.strength);
                sum.scaled_add(-share.weight * weight, share.solution);
            }
            sum
        });
        for term in &self.affine.loads {
            let weight: Complex64 = shares
                .iter()
                .map(|share| share.weight * term.weight.at(share.scales, share.strength))
                .sum();
            add_rows(&mut residual, &term.support, &(&term.values * weight));
        }
        recast(&residual)
    }
}

/// `Re(yᴴ A y)` for a real symmetric `A`.
pub(crate) fn form(matrix: ArrayView2<'_, f64>, vector: &Block) -> f64 {
    column_products(vector, &product(matrix, vector.view()))[0].max(0.0)
}
