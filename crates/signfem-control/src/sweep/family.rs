//! A few functions on the mesh whose combinations are all the points' solutions, to well within their errors.

use ndarray::{Array1, Array2, Axis};
use num_complex::Complex64;
use rayon::prelude::*;
use signfem_space::Scalar;

use super::point::Traced;
use crate::discrete::blocks::take_rows;
use crate::reduction::Skeleton;

/// The functions before the traces' extensions: the two terms of a part's base.
const BASES: usize = 2;
/// A trace's digits beyond this part of it are rounding.
const ROUNDING: f64 = 1e-10;

pub(super) struct Family<T> {
    pub(super) width: usize,
    /// For each part, `width` values at each node of the mesh.
    pub(super) values: Vec<Vec<T>>,
    /// Of each extension, at each point.
    coefficients: Vec<Array1<T>>,
    /// For each point, a bound on the energy of what is left out; zero if that is only rounding.
    pub(super) misses: Vec<f64>,
}

impl<T: Scalar> Family<T> {
    /// Takes the worst-held trace into the basis until each point's miss is `allowed`.
    pub(super) fn new(
        skeleton: &Skeleton<'_, T>,
        points: &[&Traced<T>],
        traces: &Array2<T>,
        allowed: &[f64],
    ) -> Self {
        let diagonals = skeleton
            .parts
            .iter()
            .map(|part| part.complement.diag().to_owned().insert_axis(Axis(1)));
        let scales = skeleton.gather(1, diagonals).mapv_into(f64::sqrt);
        let mut rests = (traces * &scales.mapv(T::real))
            .t()
            .as_standard_layout()
            .into_owned();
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
                    .fold(0.0, |largest: f64, factor| largest.max(factor.abs()));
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
        let basis = Array2::from_shape_fn((scales.len(), basis.len()), |(row, column)| {
            basis[column][row] / scales[[row, 0]]
        });
        Self {
            width: BASES + basis.ncols(),
            values: (0..skeleton.parts.len())
                .into_par_iter()
                .map(|part| extend(skeleton, part, &basis))
                .collect(),
            coefficients,
            misses,
        }
    }

    /// The weights of a point's solution times the `factor` of a part.
    pub(super) fn weights(&self, point: usize, factor: T) -> Vec<Complex64> {
        let extensions = self
            .coefficients
            .iter()
            .map(|coefficients| coefficients[point] * factor);
        [T::one(), factor]
            .into_iter()
            .chain(extensions)
            .map(Into::into)
            .collect()
    }
}

fn extend<T: Scalar>(skeleton: &Skeleton<'_, T>, index: usize, basis: &Array2<T>) -> Vec<T> {
    let (part, given, width) = (
        &skeleton.parts[index],
        &skeleton.discrete.given,
        BASES + basis.ncols(),
    );
    let kept = take_rows(basis, &skeleton.slots[index]);
    let extended = if kept.is_empty() {
        Array2::zeros((part.numbering.count(), basis.ncols()))
    } else {
        part.condensation.extend(kept.view(), None)
    };
    let mut values = bytemuck::zeroed_vec(given.len() * width);
    for (node, &value) in given
        .iter()
        .enumerate()
        .filter(|(_, value)| !value.is_zero())
    {
        values[node * width + 1] = value;
    }
    for (unknown, (&node, row)) in part
        .numbering
        .nodes()
        .iter()
        .zip(extended.outer_iter())
        .enumerate()
    {
        let entries = part.base(unknown).into_iter().chain(row.iter().copied());
        (values.iter_mut().skip(node as usize * width).zip(entries))
            .for_each(|(value, entry)| *value = entry);
    }
    values
}
