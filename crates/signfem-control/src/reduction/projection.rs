//! An [`Affine`] system on a reduced basis, and its parts' forms there.

use ndarray::{Array2, ArrayView2, Axis, concatenate};
use num_complex::Complex64;
use rayon::prelude::*;
use signfem_solvers::Context;
use signfem_solvers::dense::{column_products, product};
use signfem_solvers::reduced::{ReducedBasis, least_bytes};
use signfem_space::Scalar;

use super::affine::Affine;
use super::damped::{DampedSystem, Parameter};
use super::energy::Energy;
use crate::budget::uses_multigrid;
use crate::discrete::blocks::{Block, add_rows, take_rows};
use crate::error::ControlError;
use crate::options::Options;

/// The points that meet in one product.
const BATCH: usize = 32;

pub(crate) struct Projection<'a, T> {
    pub(crate) affine: &'a Affine<'a, T>,
    /// The size of each scale in the `D` that the basis is orthonormal in.
    pub(crate) sizes: Vec<f64>,
    pub(crate) basis: ReducedBasis<DampedSystem<'a, T>>,
}

impl<'a, T: Scalar> Projection<'a, T> {
    pub(crate) fn new(
        affine: &'a Affine<'a, T>,
        sizes: Vec<f64>,
        options: &Options,
        context: Context<'_>,
    ) -> Result<Self, ControlError> {
        let (numbering, context) = (&affine.numbering, context.holding(2 * affine.bytes()));
        let energy = Energy::new(
            affine.energy(&sizes),
            numbering,
            uses_multigrid(numbering.space(), options),
            options.backend,
            context.holding(least_bytes(numbering.count())),
        )?;
        let context = context.holding(energy.bytes);
        Ok(Self {
            basis: ReducedBasis::new(DampedSystem { affine, energy }, context)?,
            affine,
            sizes,
        })
    }

    /// `D`.
    pub(crate) fn energy(&self) -> &Energy {
        &self.basis.system().energy
    }

    pub(crate) fn width(&self) -> usize {
        self.basis.width()
    }

    /// Takes the columns of `block` into the basis, and returns the number of new vectors.
    pub(crate) fn extend(&mut self, block: Array2<f64>) -> Result<usize, ControlError> {
        self.basis.extend(block).map_err(ControlError::of_basis)
    }

    /// `D⁻¹ loads` to this accuracy, with each column's energy.
    pub(crate) fn solve(&self, loads: &Array2<f64>, accuracy: f64) -> (Array2<f64>, Vec<f64>) {
        let solved = self.energy().solve(loads, accuracy);
        let energies = column_products(loads, &solved);
        (solved, energies)
    }

    /// The parts' stiffnesses, each times its scale.
    pub(crate) fn stiffness<U: Scalar>(&self, scales: &[U]) -> Array2<U> {
        self.basis.sum(scales.iter().copied())
    }

    /// One part's alone.
    pub(crate) fn part(&self, part: usize) -> ArrayView2<'_, f64> {
        self.basis.term(part)
    }

    /// `K`.
    pub(crate) fn galerkin(&self, scales: &[Complex64]) -> Block {
        (self.basis).sum(
            self.affine
                .matrix_weights
                .iter()
                .map(|weight| weight.at(scales, 0.0)),
        )
    }

    /// `b`.
    pub(crate) fn load(&self, scales: &[Complex64]) -> Block {
        self.basis.load(&Parameter {
            scales: scales.to_vec(),
            strength: 0.0,
            is_search: false,
        })
    }

    /// `b − K y` for many coordinates `y`, each with its scales.
    pub(crate) fn defects(&self, points: &[(&[Complex64], &Block)]) -> Vec<Block> {
        let of_some = |points: &[(&[Complex64], &Block)]| {
            let views = Vec::from_iter(points.iter().map(|point| point.1.view()));
            let all = concatenate(Axis(1), &views).expect("coordinates on one basis");
            let all = all.as_standard_layout();
            let mut defects = Vec::from_iter(points.iter().map(|point| self.load(point.0)));
            let weights = self.affine.matrix_weights.iter().enumerate();
            for (term, weight) in weights.filter(|pair| pair.1.class.is_none()) {
                let images = product(self.basis.term(term), all.view());
                let images = images.axis_chunks_iter(Axis(1), self.affine.liftings.len());
                for ((defect, image), point) in defects.iter_mut().zip(images).zip(points) {
                    defect.scaled_add(-weight.at(point.0, 0.0), &image);
                }
            }
            defects
        };
        points.par_chunks(BATCH).flat_map_iter(of_some).collect()
    }

    /// `ρ²` along Σ as a quadratic form, without data, from the terms whose two parts pass `keeps`.
    /// It is exact for scales that are real multiples of one another.
    pub(crate) fn roughness(
        &self,
        scales: &[Complex64],
        keeps: impl Fn([usize; 2]) -> bool,
    ) -> Array2<f64> {
        self.basis
            .sum(self.affine.matrix_weights.iter().map(|weight| {
                let parts = &weight.scales;
                let is_kept = weight
                    .class
                    .is_some_and(|class| keeps(class.map(|side| side.0)));
                let rows = weight.of_rows(scales).filter(|_| is_kept);
                rows.map_or(0.0, |rows| {
                    rows * (weight.unit * scales[parts[0]].conj() * scales[parts[1]]).re
                })
            }))
    }

    /// What the basis misses of the parts' stiffnesses, times the rows of `scales`, on the functions with
    /// these coordinates: on the `kept` unknowns only, so that its solution is harmonic elsewhere.
    pub(crate) fn missed(
        &self,
        coordinates: &Array2<f64>,
        scales: &Array2<f64>,
        kept: &[usize],
    ) -> Array2<f64> {
        let scaled = |part: usize| coordinates * &scales.row(part);
        let mut held = Array2::zeros(coordinates.dim());
        (0..scales.nrows()).for_each(|part| held += &product(self.part(part), scaled(part).view()));
        let image = self.basis.image(coordinates.ncols(), |part| {
            (part < scales.nrows()).then(|| scaled(part) - &held * self.sizes[part])
        });
        let mut missed = Array2::zeros(image.dim());
        add_rows(&mut missed, kept, &take_rows(&image, kept));
        missed
    }
}
