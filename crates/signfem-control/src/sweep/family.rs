//! A few functions on the mesh whose combinations are all the points' solutions, to well within their errors.

use std::sync::Arc;

use ndarray::{Array1, Array2};
use num_complex::Complex64;
use signfem_space::Scalar;

use super::scaling::Scaling;
use crate::discrete::blocks::Block;
use crate::reduction::Projection;

/// The first two functions carry the data: zero, and the Dirichlet values.
const BASES: usize = 2;
/// A solution's digits beyond this part of it are rounding.
const ROUNDING: f64 = 1e-10;

pub(super) struct Family<T> {
    pub(super) width: usize,
    /// `width` values at each node of the mesh.
    pub(super) values: Arc<Vec<T>>,
    /// Of each further function, at each point.
    coefficients: Vec<Array1<T>>,
    /// For each point, a bound on the energy of what is left out; zero if that is only rounding.
    pub(super) misses: Vec<f64>,
}

impl<T: Scalar> Family<T> {
    /// Takes in the worst-held of the `solutions` until each point's miss is `allowed`.
    pub(super) fn new(
        projection: &Projection<'_, T>,
        points: &[Scaling<T>],
        solutions: &[Block],
        allowed: &[f64],
    ) -> Self {
        let height = solutions[0].nrows();
        let mut rests = Array2::from_shape_fn((points.len(), height), |(point, row)| {
            T::from_complex(solutions[point][[row, 0]])
        });
        let squares = |rests: &Array2<T>| -> Vec<f64> {
            rests
                .outer_iter()
                .map(|rest| rest.iter().map(|entry| entry.square()).sum())
                .collect()
        };
        let sizes = squares(&rests);
        let (mut basis, mut coefficients) = (Vec::new(), Vec::new());
        let misses = loop {
            let left = squares(&rests);
            let miss = |point: usize| {
                let factor = points[point]
                    .factors
                    .iter()
                    .zip(&projection.sizes)
                    .fold(0.0, |largest: f64, (factor, size)| {
                        largest.max(factor.abs() / size)
                    });
                if left[point] > ROUNDING * ROUNDING * sizes[point] {
                    factor * left[point]
                } else {
                    0.0
                }
            };
            let misses: Vec<f64> = (0..points.len()).map(miss).collect();
            let open = (0..points.len()).filter(|&point| misses[point] > allowed[point]);
            let Some(worst) =
                open.max_by(|&a, &b| (left[a] / sizes[a]).total_cmp(&(left[b] / sizes[b])))
            else {
                break misses;
            };
            let vector = rests.row(worst).mapv(|entry| entry / left[worst].sqrt());
            let components: Array1<T> = (rests.outer_iter())
                .map(|rest| {
                    rest.iter()
                        .zip(&vector)
                        .map(|(&entry, along)| entry * along.conj())
                        .sum()
                })
                .collect();
            (rests.outer_iter_mut().zip(&components))
                .for_each(|(mut rest, &component)| rest.scaled_add(-component, &vector));
            basis.push(vector);
            coefficients.push(components);
        };
        let (affine, width) = (projection.affine, BASES + basis.len());
        let basis =
            Array2::from_shape_fn((height, basis.len()), |(row, column)| basis[column][row]);
        let mut values = Array2::zeros((affine.discrete.given.len(), width));
        values
            .column_mut(1)
            .assign(&ndarray::aview1(&affine.discrete.given));
        let further = projection.basis.expand(None, &basis);
        for (&node, row) in affine.numbering.nodes().iter().zip(further.outer_iter()) {
            if (node as usize) < values.nrows() {
                values
                    .slice_mut(ndarray::s![node as usize, BASES..])
                    .assign(&row);
            }
        }
        Self {
            width,
            values: values.into_raw_vec_and_offset().0.into(),
            coefficients,
            misses,
        }
    }

    /// The weights of a point's solution times the `factor` of a part.
    pub(super) fn weights(&self, point: usize, factor: T) -> Vec<Complex64> {
        let further = self
            .coefficients
            .iter()
            .map(|coefficients| coefficients[point] * factor);
        [T::one(), factor]
            .into_iter()
            .chain(further)
            .map(Into::into)
            .collect()
    }
}
