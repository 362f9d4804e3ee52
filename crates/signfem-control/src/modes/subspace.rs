//! The functions among which modes are sought: harmonic on each side, and given by coordinates.

use ndarray::{Array2, Axis};
use signfem_solvers::dense::{column_products, product};

use crate::discrete::Interface;
use crate::reduction::{Neighbourhood, Projection, Pruned, Skeleton};

/// Functions whose roughness is measured at once.
const BATCH: usize = 64;
/// The part of a function's energy that loads off Σ may account for.
const IMPURE: f64 = 0.05;

pub(super) trait Subspace: Sync {
    /// The sum of the two sides' stiffnesses, each times its scale.
    fn stiffness(&self, scales: [f64; 2]) -> Array2<f64>;
    /// Each side's terms of `ρ²` within it, as a quadratic form in the columns of `vectors`.
    fn roughness_forms(&self, vectors: &Array2<f64>) -> [Array2<f64>; 2];
    /// `ρ²` along Σ of each column, with its column of `factors` on the sides' `ε`.
    fn roughness(&self, vectors: &Array2<f64>, factors: &Array2<f64>) -> Vec<f64>;
    /// A column's values at the mesh's nodes.
    fn field(&self, vector: &Array2<f64>) -> Vec<f64>;
    /// A share of the energy this near to 0 or 1 is that of a field that is constant on one side.
    fn constant(&self) -> f64;
    /// Whether a column of unit energy is harmonic on each side, as far as that matters.
    fn is_harmonic(&self, _vector: &Array2<f64>) -> bool {
        true
    }
}

/// All of them, by their traces on Σ.
pub(super) struct Traces<'s> {
    skeleton: &'s Skeleton<'s, f64>,
    near: Pruned<'s, f64>,
}

impl<'s> Traces<'s> {
    pub(super) fn new(skeleton: &'s Skeleton<'s, f64>, interface: &Interface) -> Self {
        Self {
            skeleton,
            near: Pruned::new(skeleton, interface),
        }
    }
}

impl Subspace for Traces<'_> {
    fn stiffness(&self, scales: [f64; 2]) -> Array2<f64> {
        self.skeleton.combine(&scales)
    }

    fn roughness_forms(&self, vectors: &Array2<f64>) -> [Array2<f64>; 2] {
        let strip = self.near.strip();
        let normal = strip.normal_matrix(&strip.weights(|[a, b]| a.layer == b.layer));
        let mut forms = [(); 2].map(|()| Array2::zeros((vectors.ncols(), vectors.ncols())));
        for (index, batch) in vectors.axis_chunks_iter(Axis(1), BATCH).enumerate() {
            let values = strip.stacked(&self.near.extend(&batch.to_owned()));
            let images = self.near.condense_parts(
                &strip.layered(&signfem_solvers::sparse_product(&normal, values.view())),
            );
            for (form, image) in forms.iter_mut().zip(images) {
                let mut columns = form.slice_mut(ndarray::s![
                    ..,
                    index * BATCH..index * BATCH + batch.ncols()
                ]);
                columns.assign(&product(vectors.t(), image.view()));
            }
        }
        forms
    }

    fn roughness(&self, vectors: &Array2<f64>, factors: &Array2<f64>) -> Vec<f64> {
        let batches = (vectors.axis_chunks_iter(Axis(1), BATCH))
            .zip(factors.axis_chunks_iter(Axis(1), BATCH));
        let of_batch = batches.flat_map(|(vectors, factors)| {
            let values = self
                .near
                .extend(&vectors.to_owned())
                .into_iter()
                .zip(factors.outer_iter());
            let rows = self.near.strip().apply(
                &values
                    .map(|(values, factors)| values * factors)
                    .collect::<Vec<_>>(),
            );
            column_products(
                &rows,
                &(&rows * &self.near.strip().scaled_weights(&factors.to_owned())),
            )
        });
        of_batch.collect()
    }

    fn field(&self, trace: &Array2<f64>) -> Vec<f64> {
        let mut values = vec![0.0; self.skeleton.discrete.given.len()];
        for part in &self.skeleton.parts {
            (part.numbering).scatter(&part.condensation.extend(trace.view(), None), &mut values);
        }
        values
    }

    fn constant(&self) -> f64 {
        1e-8
    }
}

impl Subspace for Projection<'_, f64> {
    fn stiffness(&self, scales: [f64; 2]) -> Array2<f64> {
        self.stiffness(&scales)
    }

    fn roughness_forms(&self, vectors: &Array2<f64>) -> [Array2<f64>; 2] {
        [0, 1].map(|side| {
            let form = self.roughness(&self.affine.phases, |parts| parts == [side; 2]);
            product(vectors.t(), product(form.view(), vectors.view()).view())
        })
    }

    fn roughness(&self, vectors: &Array2<f64>, factors: &Array2<f64>) -> Vec<f64> {
        let columns = vectors.columns().into_iter().zip(factors.columns());
        let squares = columns.map(|(vector, factors)| {
            let scales = [0, 1].map(|side| self.affine.phases[side] * factors[side]);
            self.roughness(&scales, |_| true)
                .dot(&vector)
                .dot(&vector)
                .max(f64::EPSILON)
        });
        squares.collect()
    }

    fn field(&self, vector: &Array2<f64>) -> Vec<f64> {
        let mut values = vec![0.0; self.affine.discrete.given.len()];
        (self.affine.numbering).scatter(&self.basis.expand(None, vector), &mut values);
        values
    }

    fn constant(&self) -> f64 {
        1e-5
    }

    /// What inexact solves leave within one side has a share of 0 or 1, so the iteration amplifies it
    /// like an outermost mode.
    fn is_harmonic(&self, vector: &Array2<f64>) -> bool {
        let (affine, mut load) = (
            self.affine,
            self.energy().apply(&self.basis.expand(None, vector)),
        );
        let shared = affine.unknowns(&affine.discrete.shared_nodes(&affine.part_of_region));
        shared
            .into_iter()
            .for_each(|unknown| load[[unknown, 0]] = 0.0);
        column_products(&load, &self.energy().invert(&load))[0] < IMPURE
    }
}
