//! The outer eigenvectors of an operator, by Arnoldi's method.

use ndarray::{Array2, Axis, s};
use num_complex::Complex64;
use signfem_solvers::{SolverError, eigenvectors};

use crate::discrete::complex_product;

/// A vector whose residual is a larger part of its value is no guide to an eigenvector.
const ROUGHEST: f64 = 0.03;

/// Ritz's values of at least this `size` after so many `steps` from a column `start`, with their vectors.
pub fn ritz_pairs(
    start: Array2<Complex64>,
    steps: usize,
    size: f64,
    apply: impl Fn(&Array2<Complex64>) -> Array2<Complex64>,
) -> Result<Vec<(Complex64, Array2<Complex64>)>, SolverError> {
    let length =
        |vector: &Array2<Complex64>| vector.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt();
    let (mut basis, mut hessenberg) = (
        Array2::<Complex64>::zeros((steps, start.nrows())),
        Array2::zeros((steps + 1, steps)),
    );
    let (mut vector, mut done) = (&start / length(&start), 0);
    while done < steps && vector.iter().all(|entry| entry.is_finite()) {
        basis.row_mut(done).assign(&vector.column(0));
        vector = apply(&vector);
        // Twice, for what rounding leaves.
        for earlier in (0..=done).chain(0..=done) {
            let (row, mut column) = (basis.row(earlier), vector.column_mut(0));
            let part: Complex64 = row.iter().zip(&column).map(|(a, b)| a.conj() * b).sum();
            column.scaled_add(-part, &row);
            hessenberg[[earlier, done]] += part;
        }
        hessenberg[[done + 1, done]] = length(&vector).into();
        vector /= hessenberg[[done + 1, done]];
        done += 1;
    }
    if done == 0 {
        return Err(SolverError::Singular);
    }
    let (values, small) = eigenvectors(hessenberg.slice(s![..done, ..done]))?;
    let is_wanted = |&index: &usize| {
        let residual = (hessenberg[[done, done - 1]] * small[[done - 1, index]]).norm()
            / length(&small.slice(s![.., index..=index]).to_owned());
        values[index].norm() >= size && residual <= ROUGHEST * values[index].norm()
    };
    let wanted: Vec<usize> = (0..done).filter(is_wanted).collect();
    if wanted.is_empty() {
        return Ok(Vec::new());
    }
    let vectors = complex_product(
        small.select(Axis(1), &wanted).t(),
        basis.slice(s![..done, ..]),
    );
    Ok((wanted.iter().zip(vectors.rows()))
        .map(|(&index, vector)| (values[index], vector.insert_axis(Axis(1)).to_owned()))
        .collect())
}
