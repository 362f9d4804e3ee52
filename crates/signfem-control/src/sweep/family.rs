//! A few functions on the mesh whose combinations are all the points' solutions, to well within their errors.

use std::sync::Arc;

use ndarray::{Array1, Array2};
use num_complex::Complex64;
use signfem_space::Scalar;

use super::scaling::Scaling;
use crate::discrete::blocks::Block;
use crate::reduction::Projection;

/// A solution's digits beyond this part of it are rounding.
const ROUNDING: f64 = 1e-10;

pub(super) struct Family<T> {
    pub(super) width: usize,
    /// `width` values at each node of the mesh.
    pub(super) values: Arc<Vec<T>>,
    /// The first function is zero and carries the sources. So many liftings follow it, one for each load.
    loads: usize,
    /// Of each further function, for each load of each point.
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
        let (height, loads) = solutions[0].dim();
        let mut rests = Array2::from_shape_fn((points.len() * loads, height), |(item, row)| {
            T::from_complex(solutions[item / loads][[row, item % loads]])
        });
        let raise = |point: &Scaling<T>| {
            let ratios = point.scales.iter().zip(&projection.sizes);
            ratios.fold(0.0, |largest: f64, (scale, size)| {
                largest.max(scale.norm() / size)
            })
        };
        let raises = Vec::from_iter(points.iter().map(raise));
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
            let miss = |item: usize| {
                let is_rounding = left[item] <= ROUNDING * ROUNDING * sizes[item];
                raises[item / loads] * left[item] * f64::from(!is_rounding)
            };
            let misses: Vec<f64> = (0..left.len()).map(miss).collect();
            let open = (0..left.len()).filter(|&item| misses[item] > allowed[item / loads]);
            let Some(worst) =
                open.max_by(|&a, &b| (left[a] / sizes[a]).total_cmp(&(left[b] / sizes[b])))
            else {
                let largest = |misses: &[f64]| misses.iter().copied().fold(0.0, f64::max);
                break misses.chunks(loads).map(largest).collect();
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
        let (affine, width) = (projection.affine, 1 + loads + basis.len());
        let basis =
            Array2::from_shape_fn((height, basis.len()), |(row, column)| basis[column][row]);
        let mut values = Array2::zeros((affine.discrete.given.len(), width));
        for (load, lifting) in affine.liftings.iter().enumerate() {
            values
                .column_mut(1 + load)
                .assign(&ndarray::aview1(lifting));
        }
        let further = projection.basis.expand(None, &basis);
        let own = (affine.numbering.nodes().iter().map(|&node| node as usize)).zip(0..);
        for (node, unknown) in own.chain(affine.numbering.images()) {
            if node < values.nrows() {
                (values.slice_mut(ndarray::s![node, 1 + loads..])).assign(&further.row(unknown));
            }
        }
        Self {
            width,
            values: values.into_raw_vec_and_offset().0.into(),
            loads,
            coefficients,
            misses,
        }
    }

    /// The weights of a point's solution for one `load`, times a `factor`.
    pub(super) fn weights(&self, [point, load]: [usize; 2], factor: T) -> Vec<Complex64> {
        let liftings = (0..self.loads).map(|other| factor * f64::from(other == load));
        let further =
            (self.coefficients.iter()).map(|of_items| of_items[point * self.loads + load] * factor);
        (std::iter::once(T::one()).chain(liftings).chain(further))
            .map(Into::into)
            .collect()
    }

    /// The value at a node, with those weights.
    pub(super) fn value(&self, node: u32, weights: &[Complex64]) -> T {
        let values = self.values[node as usize * self.width..].iter();
        values
            .zip(weights)
            .map(|(&value, &weight)| value * T::from_complex(weight))
            .sum()
    }

    /// Those for each part: times the factor on its `ε`, and then times that on its `c`, if there is a reaction.
    pub(super) fn part_weights(
        &self,
        item: [usize; 2],
        scaling: &Scaling<T>,
    ) -> Vec<Vec<Complex64>> {
        let of_part = |(part, &factor): (usize, &T)| {
            let mut weights = self.weights(item, factor);
            (scaling.reactions.get(part).into_iter())
                .for_each(|&factor| weights.extend(self.weights(item, factor)));
            weights
        };
        scaling.factors.iter().enumerate().map(of_part).collect()
    }
}
