//! Iterative refinement, judged by the backward error of the matrix with its rows and columns scaled to one.

use ndarray::{Array2, ArrayView2, Zip};
use rayon::prelude::*;
use sprs::CsMat;

use crate::entry::Entry;
use crate::error::SolverError;
use crate::products::sparse_product;
use crate::sparse::Rows;

/// The backward error that a stable factorisation reaches by itself,
const ROUNDING: f64 = 16.0 * f64::EPSILON;
/// and the one that will do where refinement gains no more.
const TOLERABLE: f64 = 1e-13;
/// Each step must halve the error, so only the slowest convergence ends here.
const MOST_STEPS: usize = 20;

/// `S`, such that no row of `S A S` is much larger than one.
pub(crate) struct Scaling {
    pub(crate) scales: Vec<f64>,
    /// The largest sum over a row of `|S A S|`.
    norm: f64,
}

impl Scaling {
    /// One step of Ruiz's method.
    pub(crate) fn new<T: Entry>(matrix: &CsMat<T>) -> Result<Self, SolverError> {
        let (rows, all) = (
            Rows::of(matrix),
            (0..matrix.rows()).into_par_iter().with_min_len(4096),
        );
        let sizes = |row: usize| {
            matrix.data()[rows.range(row)]
                .iter()
                .map(|entry| entry.l1_norm())
        };
        let scales: Vec<f64> = (all.clone())
            .map(|row| sizes(row).fold(0.0, f64::max).sqrt().recip())
            .map(|scale| if scale.is_finite() { scale } else { 1.0 })
            .collect();
        let sum = |row: usize| {
            let terms = sizes(row).zip(rows.columns(row));
            let sum: f64 = terms
                .map(|(size, &column)| size * scales[row] * scales[column])
                .sum();
            sum.is_finite().then_some(sum)
        };
        let norm = all.map(sum).try_reduce(|| 0.0, |a, b| Some(a.max(b)));
        Ok(Self {
            norm: norm.ok_or(SolverError::NotFinite)?,
            scales,
        })
    }

    /// The largest entry of each column, with each row's `weight` from its scale; infinite if one is not a number.
    fn sizes<T: Entry>(&self, block: ArrayView2<'_, T>, weight: impl Fn(f64) -> f64) -> Vec<f64> {
        let (mut sizes, block) = (vec![0.0; block.ncols()], block.as_standard_layout());
        let rows = (block.as_slice().expect("standard layout")).chunks_exact(sizes.len().max(1));
        for (row, &scale) in rows.zip(&self.scales) {
            let weight = weight(scale);
            for (largest, entry) in sizes.iter_mut().zip(row) {
                *largest = (entry.l1_norm() * weight).min(f64::INFINITY).max(*largest);
            }
        }
        sizes
    }
}

pub(crate) struct Refined<T> {
    pub(crate) solution: Array2<T>,
    /// Whether the backward error is rounding.
    pub(crate) is_converged: bool,
    /// Whether the load is larger than what rounding makes of the matrix times the solution.
    pub(crate) has_digits: bool,
}

/// Solves for `load`, where `invert` is about the inverse of `matrix`.
pub(crate) fn refine<T: Entry + Default>(
    matrix: &CsMat<T>,
    scaling: &Scaling,
    load: ArrayView2<'_, T>,
    invert: impl Fn(ArrayView2<'_, T>) -> Array2<T>,
) -> Refined<T> {
    let loads = scaling.sizes(load, |scale| scale);
    let (mut solution, mut before) = (invert(load), f64::INFINITY);
    let mut steps = 0;
    loop {
        let mut residual = sparse_product(matrix, solution.view());
        Zip::from(&mut residual)
            .and(load)
            .for_each(|image, &load| *image = load - *image);
        let residuals = scaling.sizes(residual.view(), |scale| scale);
        let images = scaling.sizes(solution.view(), |scale| scaling.norm / scale);
        let error = (residuals.iter().zip(&images).zip(&loads))
            .map(|((residual, image), load)| residual / (image + load).max(f64::MIN_POSITIVE))
            .fold(0.0, |worst: f64, error| worst.max(error.min(f64::INFINITY)));
        if error <= ROUNDING || 2.0 * error >= before || steps == MOST_STEPS {
            return Refined {
                solution,
                is_converged: error <= TOLERABLE,
                has_digits: (images.iter().zip(&loads))
                    .all(|(image, &load)| ROUNDING * image <= load),
            };
        }
        solution.zip_mut_with(&invert(residual.view()), |entry, &step| *entry += step);
        (before, steps) = (error, steps + 1);
    }
}
