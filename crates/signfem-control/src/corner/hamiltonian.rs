//! The eigenvectors of a Hamiltonian matrix `H`, from a problem of half its size.
//!
//! Each eigenvalue `λ²` of `H²` is double, and Arnoldi's method meets it once: its vectors `q` stay orthogonal to
//! every `J q̄`. An eigenvector `x` of `H²` then gives `(H ± λ) x`. Squaring costs about three
//! digits, which an interpolation can spare.

use ndarray::{Array1, Axis, concatenate};
use num_complex::Complex64;
use signfem_solvers::blocks::noise;
use signfem_solvers::{SolverError, eigenvectors};

use super::fan::{Eigenpairs, Matrix};
use super::product::product;
use super::rational::{length, take_out};

/// An eigenvector whose residual is above this part of the matrix's largest entry is not to be trusted.
const RESIDUAL: f64 = 1e-9;

/// As [`eigenvectors`], which takes over where this fails.
pub(super) fn paired_eigenvectors(
    operator: ndarray::ArrayView2<'_, Complex64>,
) -> Result<Eigenpairs, SolverError> {
    halved(&operator.to_owned()).map_or_else(|| eigenvectors(operator), Ok)
}

fn halved(operator: &Matrix) -> Option<Eigenpairs> {
    let (size, half, square) = (
        operator.nrows(),
        operator.nrows() / 2,
        product(operator, operator),
    );
    let square = square.as_standard_layout();
    let (mut basis, mut partners, mut hessenberg) = (
        Vec::<Vec<Complex64>>::new(),
        Vec::new(),
        Matrix::zeros((half, half)),
    );
    let mut next =
        Vec::from_iter((0..size as u32).map(|row| Complex64::new(noise(row, 0), noise(row, 1))));
    for step in 0..half {
        let scale = length(&next);
        if step > 0 {
            hessenberg[[step, step - 1]] = scale.into();
        }
        let vector = Vec::from_iter(next.iter().map(|entry| entry / scale));
        let image = |row: &[Complex64]| row.iter().zip(&vector).map(|(a, b)| a * b).sum();
        next = square.as_slice()?.chunks_exact(size).map(image).collect();
        let (upper, lower) = vector.split_at(half);
        partners.push(Vec::from_iter(
            lower
                .iter()
                .map(Complex64::conj)
                .chain(upper.iter().map(|entry| -entry.conj())),
        ));
        basis.push(vector);
        for row in (0..=step).chain(0..=step) {
            hessenberg[[row, step]] += take_out(&mut next, &basis[row]);
        }
        for partner in &partners {
            take_out(&mut next, partner);
        }
    }
    let (squares, mixing) = eigenvectors(hessenberg.view()).ok()?;
    let vectors = product(
        &Matrix::from_shape_fn((size, half), |(row, column)| basis[column][row]),
        &mixing,
    );
    let roots = Array1::from_iter(squares.iter().map(|square| square.sqrt()));
    let (images, scaled) = (product(operator, &vectors), vectors * &roots);
    let (values, mut vectors) = (
        concatenate![Axis(0), roots, -&roots],
        concatenate![Axis(1), &images + &scaled, images - scaled],
    );
    for mut column in vectors.columns_mut() {
        let scale = length(&column.to_vec());
        column.mapv_inplace(|entry| entry / scale);
    }
    let largest = operator.iter().map(Complex64::l1_norm).fold(0.0, f64::max);
    let residuals = product(operator, &vectors) - &vectors * &values;
    (residuals
        .iter()
        .all(|entry| entry.l1_norm() <= RESIDUAL * largest))
    .then(|| (values.to_vec(), vectors))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_halved_problem_has_all_eigenvalues_of_the_whole() {
        let block = |seed: usize| {
            Matrix::from_shape_fn((20, 20), |(i, j)| {
                Complex64::new(noise(i as u32, seed + j), noise(j as u32, seed + 20 + i))
            })
        };
        let [a, b, c] = [0, 100, 200].map(block);
        let operator = concatenate![
            Axis(0),
            concatenate![Axis(1), a, &b + &b.t()],
            concatenate![Axis(1), &c + &c.t(), -&a.t()]
        ];
        let (values, _) = halved(&operator).unwrap();
        for exact in eigenvectors(operator.view()).unwrap().0 {
            assert!(
                values.iter().any(|value| (value - exact).norm() < 1e-9),
                "{exact}"
            );
        }
    }
}
