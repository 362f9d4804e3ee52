//! A vector that changes from point to point, as a few fixed real vectors times coefficients.

use std::f64::consts::PI;

use ndarray::{Array2, ArrayView2, Axis, stack};
use num_complex::Complex64;
use rayon::prelude::*;

use crate::dense::{column_products, product};
use crate::entry::as_real;

/// No sum is more accurate than this.
const ROUNDING: f64 = 4.0 * f64::EPSILON;
/// The first polynomial that is tried. A lower one could agree with an oscillation by chance.
const LEAST_DEGREE: usize = 4;

/// The vector at each of some points is `vectors` times that point's column of `coefficients`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Interpolation {
    /// Orthonormal columns.
    pub vectors: Array2<f64>,
    /// A row for each of those, and a column for each point.
    pub coefficients: Array2<Complex64>,
    /// For each point, the length of what the sum misses.
    pub errors: Vec<f64>,
}

impl Interpolation {
    /// From the vectors at all points, as columns, to this part of each one's length. They need not be smooth.
    pub fn of_samples(samples: ArrayView2<'_, Complex64>, accuracy: f64) -> Self {
        // By rows: each sample's real part, and then its imaginary one.
        let mut rests = as_real(samples).t().as_standard_layout().into_owned();
        let squares =
            |rests: &Array2<f64>| Vec::from_iter(rests.outer_iter().map(|rest| rest.dot(&rest)));
        let lengths =
            |parts: &[f64]| Vec::from_iter(parts.chunks(2).map(|pair| (pair[0] + pair[1]).sqrt()));
        let (sizes, mut vectors) = (
            lengths(&squares(&rests)),
            Array2::zeros((0, samples.nrows())),
        );
        let errors = loop {
            let parts = squares(&rests);
            let errors = lengths(&parts);
            let miss = |part: usize| parts[part] / sizes[part / 2].powi(2);
            let worst = (0..parts.len())
                .filter(|part| errors[part / 2] > accuracy.max(ROUNDING) * sizes[part / 2])
                .max_by(|&a, &b| miss(a).total_cmp(&miss(b)));
            let Some(worst) = worst.filter(|_| vectors.nrows() < samples.nrows()) else {
                break errors;
            };
            // Once more against the others: it is what a long cancellation left.
            let mut vector = rests.row(worst).to_owned();
            for other in vectors.outer_iter() {
                vector.scaled_add(-vector.dot(&other), &other);
            }
            vector /= vector.dot(&vector).sqrt();
            if !vector.iter().all(|entry| entry.is_finite()) {
                break errors;
            }
            for mut rest in rests.outer_iter_mut() {
                rest.scaled_add(-rest.dot(&vector), &vector);
            }
            vectors.push_row(vector.view()).expect("the same length");
        };
        Self {
            coefficients: product(vectors.view(), samples),
            vectors: vectors.t().as_standard_layout().into_owned(),
            errors,
        }
    }

    /// For a vector that is dear, and smooth in the points' `positions`, to this part of its largest length.
    ///
    /// It is sampled at Chebyshev's nodes between them, twice as many each time, and the errors are then
    /// estimates. Where that would take as many samples as there are points, it is sampled at those.
    pub fn of_function(
        positions: &[f64],
        accuracy: f64,
        function: impl Fn(f64) -> Vec<Complex64> + Sync,
    ) -> Self {
        let low = positions.iter().copied().fold(f64::INFINITY, f64::min);
        let high = positions.iter().copied().fold(low, f64::max);
        let (middle, half) = (0.5 * (low + high), 0.5 * (high - low));
        let (mut degree, mut samples) = (LEAST_DEGREE, Vec::<Vec<Complex64>>::new());
        while degree + 1 < positions.len() && half > 0.0 {
            let sample =
                |node: usize| match samples.get(node / 2).filter(|_| node.is_multiple_of(2)) {
                    Some(known) => known.clone(),
                    None => function(middle + half * (PI * node as f64 / degree as f64).cos()),
                };
            samples = (0..=degree).into_par_iter().map(sample).collect();
            let series =
                product(cosine_transform(degree).view(), as_rows(&samples).view()).reversed_axes();
            let lengths =
                Vec::from_iter(column_products(&series, &series).into_iter().map(f64::sqrt));
            let largest = lengths.iter().copied().fold(0.0, f64::max);
            // Two terms, since every other one may vanish.
            let tail = lengths[degree - 1] + lengths[degree];
            if tail <= 0.5 * accuracy.max(degree as f64 * ROUNDING) * largest {
                let at_nodes = Self::of_samples(as_rows(&samples).t(), 0.25 * accuracy);
                let angles = positions
                    .iter()
                    .map(|x| ((x - middle) / half).clamp(-1.0, 1.0).acos());
                return at_nodes.between_nodes(&Vec::from_iter(angles), tail);
            }
            degree *= 2;
        }
        let samples: Vec<_> = positions
            .par_iter()
            .map(|&position| function(position))
            .collect();
        Self::of_samples(as_rows(&samples).t(), accuracy)
    }

    /// From Chebyshev's nodes to the points with these arc cosines, where the series misses its `tail`.
    fn between_nodes(self, angles: &[f64], tail: f64) -> Self {
        let nodes = self.errors.len();
        let polynomials = Array2::from_shape_fn((angles.len(), nodes), |(point, order)| {
            (order as f64 * angles[point]).cos()
        });
        let weights = product(polynomials.view(), cosine_transform(nodes - 1).view());
        let error = |weights: ndarray::ArrayView1<'_, f64>| {
            (weights.iter().zip(&self.errors))
                .fold(tail, |sum, (weight, error)| sum + weight.abs() * error)
        };
        Self {
            errors: weights.outer_iter().map(error).collect(),
            coefficients: product(weights.view(), self.coefficients.t()).reversed_axes(),
            vectors: self.vectors,
        }
    }
}

fn as_rows(samples: &[Vec<Complex64>]) -> Array2<Complex64> {
    let rows = Vec::from_iter(samples.iter().map(|sample| ndarray::aview1(sample)));
    stack(Axis(0), &rows).unwrap_or_default()
}

/// From the values at `cos(πj/degree)` to the coefficients of Chebyshev's polynomials.
fn cosine_transform(degree: usize) -> Array2<f64> {
    let share = |index: usize| {
        if index.is_multiple_of(degree) {
            0.5
        } else {
            1.0
        }
    };
    Array2::from_shape_fn((degree + 1, degree + 1), |(order, node)| {
        let cosine = (PI * (order * node) as f64 / degree as f64).cos();
        2.0 / degree as f64 * share(order) * share(node) * cosine
    })
}
