//! Rational interpolation of a vector in one complex variable, with one denominator for all its entries.
//!
//! The barycentric form `Σ wⱼ fⱼ/(z − zⱼ) / Σ wⱼ/(z − zⱼ)` passes through its *supports* for any weights. As in the
//! AAA algorithm, those make the least misfit at the other samples.

use num_complex::Complex64;

/// Inverse iteration finds the weights. A second step tells the least singular value from those next to it.
const STEPS: usize = 3;

/// The triangular factor of some columns, by Gram and Schmidt's method. It holds their coordinates.
#[derive(Default)]
pub(super) struct Triangle {
    vectors: Vec<Vec<Complex64>>,
    /// One more entry in each.
    pub(super) columns: Vec<Vec<Complex64>>,
}

impl Triangle {
    pub(super) fn push(&mut self, mut rest: Vec<Complex64>) {
        let (size, mut column) = (length(&rest), Vec::new());
        column.extend(
            self.vectors
                .iter()
                .map(|vector| take_out(&mut rest, vector)),
        );
        let left = length(&rest).max(f64::EPSILON * size).max(1e-100);
        rest.iter_mut().for_each(|entry| *entry /= left);
        column.push(left.into());
        self.vectors.push(rest);
        self.columns.push(column);
    }

    /// The combination of the columns with these weights, in their coordinates.
    pub(super) fn combine(&self, weights: &[Complex64]) -> Vec<Complex64> {
        let mut sum = vec![Complex64::ZERO; self.columns.len()];
        for (column, weight) in self.columns.iter().zip(weights) {
            (sum.iter_mut().zip(column)).for_each(|(sum, entry)| *sum += weight * entry);
        }
        sum
    }

    /// The weights of length one whose combination is about the shortest.
    fn weakest(&self) -> Vec<Complex64> {
        let mut weights = vec![Complex64::ONE; self.columns.len()];
        for _ in 0..STEPS {
            for (index, column) in self.columns.iter().enumerate() {
                let known: Complex64 = (0..index)
                    .map(|row| column[row].conj() * weights[row])
                    .sum();
                weights[index] = (weights[index] - known) / column[index].re;
            }
            for (index, column) in self.columns.iter().enumerate().rev() {
                let weight = weights[index] / column[index].re;
                (0..index).for_each(|row| weights[row] -= column[row] * weight);
                weights[index] = weight;
            }
            let size = length(&weights);
            weights.iter_mut().for_each(|weight| *weight /= size);
        }
        weights
    }
}

/// Takes its part along a `unit` vector out of `rest`, and returns that part.
pub(super) fn take_out(rest: &mut [Complex64], unit: &[Complex64]) -> Complex64 {
    let part: Complex64 = unit.iter().zip(&*rest).map(|(a, b)| a.conj() * b).sum();
    (rest.iter_mut().zip(unit)).for_each(|(entry, along)| *entry -= part * along);
    part
}

pub(super) fn length(vector: &[Complex64]) -> f64 {
    vector.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt()
}

/// Each support's index among the samples, its place and its weight.
pub(super) struct Barycentric(Vec<(usize, Complex64, Complex64)>);

impl Barycentric {
    /// From the `values` at some `places`. Those that pass `is_test` are no supports.
    pub(super) fn fit(
        places: &[Complex64],
        values: &Triangle,
        is_test: impl Fn(usize) -> bool,
    ) -> Self {
        let (tests, supports): (Vec<usize>, Vec<usize>) =
            (0..places.len()).partition(|&sample| is_test(sample));
        let entry = |sample: usize, row: usize| {
            values.columns[sample].get(row).copied().unwrap_or_default()
        };
        let mut loewner = Triangle::default();
        for &support in &supports {
            let quotients = |&test: &usize| {
                let inverse = (places[test] - places[support]).inv();
                (0..places.len()).map(move |row| (entry(test, row) - entry(support, row)) * inverse)
            };
            loewner.push(tests.iter().flat_map(quotients).collect());
        }
        let weighed = supports.into_iter().zip(loewner.weakest());
        Self(
            weighed
                .map(|(support, weight)| (support, places[support], weight))
                .collect(),
        )
    }

    /// The weight of each of `count` samples in the value at a `place`. They sum to one, and are not finite at a support.
    pub(super) fn at(&self, place: Complex64, count: usize) -> Vec<Complex64> {
        let mut weights = vec![Complex64::ZERO; count];
        (self.0.iter())
            .for_each(|&(support, own, weight)| weights[support] = weight / (place - own));
        let inverse = weights.iter().sum::<Complex64>().inv();
        weights.iter_mut().for_each(|weight| *weight *= inverse);
        weights
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn square_roots_are_interpolated_up_to_their_branch_point() {
        let function = |z: Complex64| {
            Vec::from_iter((0..40).map(|n| (z.sqrt() + f64::from(n) / 10.0 + 0.5).inv()))
        };
        let place = |t: f64| Complex64::new(t.powi(3), 0.01);
        let places = Vec::from_iter((0..30).map(|step| place(f64::from(step) / 14.5 - 1.0)));
        let mut values = Triangle::default();
        places.iter().for_each(|&z| values.push(function(z)));
        let fit = Barycentric::fit(&places, &values, |sample| sample % 5 == 2);
        for z in (0..50).map(|step| place(0.0399 * f64::from(step) - 0.98)) {
            let terms = fit.at(z, places.len()).into_iter().zip(&places);
            let value: Complex64 = terms.map(|(weight, &z)| weight * function(z)[0]).sum();
            assert!((value - function(z)[0]).norm() < 1e-6, "{z}: {value}");
        }
    }
}
