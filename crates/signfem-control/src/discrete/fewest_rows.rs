//! A term of `ρ²` in as few rows as its rank.
//!
//! A cell has a row for each quadrature point, but its residual is a polynomial of two degrees less than the
//! solution's: one number, for quadratic elements.

use ndarray::{Array1, Array2, ArrayView2};
use signfem_assembly::ResidualRows;
use signfem_space::Scalar;

/// What is left of a column at this part of the largest one's square is rounding.
const ROUNDING: f64 = 1e-22;

/// A cell's `rows` times a real orthogonal matrix, which keeps `GᵀG` and all squares, without those that vanish.
pub(super) fn fewest_rows<T: Scalar>(mut rows: ResidualRows<T>) -> ResidualRows<T> {
    let (height, mut basis) = (rows.offsets.len(), Vec::new());
    if height == 0 {
        return rows;
    }
    let parts = [&rows.entries, &rows.reactions, &rows.offsets];
    for values in parts.into_iter().filter(|values| !values.is_empty()) {
        span(
            &mut basis,
            reals(values, height).t().as_standard_layout().into_owned(),
        );
    }
    let parts = [&mut rows.entries, &mut rows.reactions, &mut rows.offsets];
    for values in parts.into_iter().filter(|values| !values.is_empty()) {
        let turned = basis
            .iter()
            .flat_map(|vector| vector.dot(&reals(values, height)));
        *values = bytemuck::pod_collect_to_vec(&Vec::from_iter(turned));
    }
    rows
}

fn reals<T: Scalar>(values: &[T], height: usize) -> ArrayView2<'_, f64> {
    let reals = bytemuck::cast_slice(values);
    ArrayView2::from_shape((height, reals.len() / height), reals).expect("whole rows")
}

/// Extends an orthonormal `basis` until it spans the rows of `vectors`, the largest first.
fn span(basis: &mut Vec<Array1<f64>>, mut vectors: Array2<f64>) {
    let largest = |vectors: &Array2<f64>| {
        let squares = vectors.outer_iter().map(|vector| vector.dot(&vector));
        squares.enumerate().fold(
            (0, 0.0),
            |best, next| if next.1 > best.1 { next } else { best },
        )
    };
    let (bar, mut removed) = (ROUNDING * largest(&vectors).1, 0);
    loop {
        for known in &basis[removed..] {
            for mut vector in vectors.outer_iter_mut() {
                vector.scaled_add(-vector.dot(known), known);
            }
        }
        let (index, square) = largest(&vectors);
        if square <= bar || basis.len() == vectors.ncols() {
            return;
        }
        // A second pass, since a small remainder has lost its orthogonality.
        let mut vector = vectors.row(index).to_owned();
        for known in basis.iter() {
            vector.scaled_add(-vector.dot(known), known);
        }
        removed = basis.len();
        basis.push(&vector / vector.dot(&vector).sqrt());
    }
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use super::*;
    use crate::discrete::noise;

    #[test]
    fn fewer_rows_keep_the_squares_of_every_function() {
        let draw = |a: usize, b: usize| Complex64::new(noise(a as u32, b), noise(a as u32, b + 50));
        // Two real patterns over the 14 points, and a third for the source.
        let mut rows = ResidualRows::default();
        for point in 0..14 {
            let entry = |node| draw(node, 1) * noise(point, 2) + draw(node, 3) * noise(point, 4);
            rows.entries.extend((0..10).map(entry));
            rows.offsets.push(draw(0, 5) * noise(point, 6));
        }
        let squares = |rows: &ResidualRows<Complex64>| {
            let value = |(entries, offset): (&[Complex64], &Complex64)| {
                (entries.iter().enumerate())
                    .fold(*offset, |sum, (node, entry)| sum + entry * draw(node, 7))
            };
            let values = rows.entries.chunks(10).zip(&rows.offsets).map(value);
            values.fold([Complex64::ZERO; 2], |sums, value| {
                [sums[0] + value * value, sums[1] + value.norm_sqr()]
            })
        };
        let fewer = fewest_rows(rows.clone());
        assert_eq!(fewer.offsets.len(), 3);
        for (found, expected) in squares(&fewer).into_iter().zip(squares(&rows)) {
            assert!((found - expected).norm() < 1e-12 * expected.norm());
        }
    }
}
