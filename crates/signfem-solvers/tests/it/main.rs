//! Each solver against the equation it solves, or against another.

mod anchored;
mod context;
mod indefinite;
mod krylov;
mod multigrid;
mod reduced;

use ndarray::{Array2, Axis, s};
use num_complex::Complex64;
use signfem_solvers::*;
use sprs::{CsMat, TriMat};

fn noise(rows: usize, columns: usize) -> Array2<f64> {
    Array2::from_shape_fn((rows, columns), |(i, j)| {
        ((i * i + 7 * j + 1) as f64 * 12.9898).sin()
    })
}

/// The Laplacian of a jittered grid with diagonals, plus `shift` times the identity.
fn grid([nx, ny, nz]: [usize; 3], shift: f64) -> (CsMat<f64>, Vec<[f64; 3]>) {
    let size = nx * ny * nz;
    let jitter = noise(size, 2) * 0.3;
    let mut matrix = TriMat::new((size, size));
    let mut points = Vec::new();
    for index in 0..size {
        let (x, y, z) = (index % nx, index / nx % ny, index / (nx * ny));
        points.push([
            x as f64 + jitter[[index, 0]],
            y as f64 + jitter[[index, 1]],
            z as f64,
        ]);
        matrix.add_triplet(index, index, shift);
        for (linked, stride) in [
            (x > 0, 1),
            (y > 0, nx),
            (x > 0 && y > 0, nx + 1),
            (z > 0, nx * ny),
        ] {
            if linked {
                for (i, j) in [(index, index - stride), (index - stride, index)] {
                    matrix.add_triplet(i, j, -1.0);
                    matrix.add_triplet(i, i, 1.0);
                }
            }
        }
    }
    (matrix.to_csr(), points)
}

fn distance(left: &Array2<f64>, right: &Array2<f64>) -> f64 {
    (left - right)
        .iter()
        .map(|entry| entry * entry)
        .sum::<f64>()
        .sqrt()
}

fn backends() -> Vec<&'static dyn Backend> {
    vec![
        &Faer,
        #[cfg(feature = "sprs-ldl")]
        &SprsLdl,
    ]
}

#[test]
fn factorisations_solve_their_system() {
    for shape in [[1, 1, 1], [5, 1, 1], [60, 50, 1], [9, 10, 11]] {
        let (matrix, points) = grid(shape, 0.1);
        let expected = noise(points.len(), 3);
        let load = sparse_product(&matrix, expected.view());
        for backend in backends() {
            let factor = backend
                .factorisation(&matrix, &points)
                .unwrap()
                .run()
                .unwrap();
            assert!(
                distance(&factor.solve(load.view()), &expected) < 1e-10,
                "{shape:?}"
            );
        }
    }
}

#[test]
fn condensation_of_a_singular_matrix_satisfies_its_definition() {
    for (shape, kept) in [
        ([70, 60, 1], 70),
        ([9, 10, 11], 100),
        ([3, 1, 1], 3),
        ([40, 1, 1], 1),
    ] {
        let (matrix, points) = grid(shape, 0.0);
        let (size, interior) = (points.len(), points.len() - kept);
        for backend in backends() {
            let (condensation, complement) = backend
                .condensation(&matrix, &points[..interior])
                .unwrap()
                .run()
                .unwrap();
            let trace = noise(kept, 2);
            let extended = condensation.extend(trace.view(), None);
            let mut expected = Array2::zeros((size, 2));
            expected
                .slice_mut(s![interior.., ..])
                .assign(&dense::product(complement.view(), trace.view()));
            assert!(distance(&sparse_product(&matrix, extended.view()), &expected) < 1e-10);

            let load = noise(size, 2);
            let mut solution = condensation.eliminate(load.view());
            let mut expected = load.clone();
            expected
                .slice_mut(s![interior.., ..])
                .scaled_add(-1.0, &solution.slice(s![interior.., ..]));
            solution.slice_mut(s![interior.., ..]).fill(0.0);
            assert!(distance(&sparse_product(&matrix, solution.view()), &expected) < 1e-9);

            let rows: Vec<usize> = (0..size).rev().step_by(97).collect();
            let pruned = condensation.extend(trace.view(), Some(&rows));
            assert!(distance(&pruned, &extended.select(Axis(0), &rows)) < 1e-12);
            let weights = noise(rows.len(), 2);
            let condensed = condensation.condense(weights.view(), Some(&rows));
            assert!(((&condensed * &trace).sum() - (&weights * &pruned).sum()).abs() < 1e-10);

            let mut spread = Array2::zeros((size, 2));
            (rows.iter().zip(weights.outer_iter()))
                .for_each(|(&row, values)| spread.row_mut(row).assign(&values));
            let mut whole = condensation.eliminate(spread.view());
            whole.slice_mut(s![interior.., ..]).fill(0.0);
            let (first, finish) = condensation.begin(weights.view(), Some(&rows));
            assert!(distance(&first, &condensed) < 1e-12);
            assert!(distance(&finish(trace), &(whole + extended).select(Axis(0), &rows)) < 1e-9);
        }
    }
}

#[test]
fn a_rounded_factor_keeps_five_digits_in_any_units() {
    let (matrix, points) = grid([9, 10, 11], 0.1);
    for (unit, width) in [(1.0, 1), (1e-100, 2), (1e100, 12)] {
        let matrix = matrix.map(|entry| entry * unit);
        let plan = Faer.condensation(&matrix, &points).unwrap();
        let condensation = plan.run().unwrap().0;
        let expected = noise(points.len(), width);
        let load = sparse_product(&matrix, expected.view());
        let solution = condensation.rounded().unwrap().solve(load.view());
        let error = distance(&solution, &expected) / (expected.len() as f64).sqrt();
        assert!((1e-9..1e-5).contains(&error), "{error} in units of {unit}");
    }
}

#[test]
fn dissection_keeps_the_factor_near_n_log_n() {
    let (matrix, points) = grid([200, 200, 1], 1.0);
    let entries = Faer.factorisation(&matrix, &points).unwrap().bytes() / 8;
    // A banded factor has 200 entries in a row.
    assert!(entries < 90 * points.len(), "{entries}");
}

#[test]
fn bad_matrices_are_refused() {
    let (matrix, points) = grid([10, 10, 1], -1.0);
    for backend in backends() {
        let refusal = Some(SolverError::NotPositiveDefinite);
        assert_eq!(
            backend.factorisation(&matrix, &points).unwrap().run().err(),
            refusal
        );
        assert_eq!(
            backend.condensation(&matrix, &points).unwrap().run().err(),
            refusal
        );
        assert!(matches!(
            backend.factorisation(&matrix, &points[1..]).err(),
            Some(SolverError::Shape { .. })
        ));
    }
}

#[test]
fn pivoting_solves_a_complex_unsymmetric_indefinite_system() {
    let (real, _) = grid([8, 8, 1], -1.3);
    let mut matrix = real.map(|&entry| Complex64::new(entry, 0.1 * entry * entry));
    matrix.set(0, 1, Complex64::new(3.0, 1.0));
    let expected = noise(64, 2).mapv(|entry| Complex64::new(entry, entry * entry));
    let load = sparse_product(&matrix, expected.view());
    for factors in [
        Pivoted::new(&matrix).unwrap(),
        Pivoted::dense(Array2::from_shape_fn((64, 64), |(i, j)| {
            matrix.get(i, j).copied().unwrap_or_default()
        }))
        .unwrap(),
    ] {
        assert!(
            (factors.solve_block(load.view()) - &expected)
                .iter()
                .all(|error| error.norm() < 1e-10)
        );
    }
}

#[test]
fn pivoting_is_priced_before_it_starts() {
    // Any order fills in at least the dense block of a separator, which is 12² unknowns here.
    let (matrix, _) = grid([12, 12, 12], -1.3);
    let within = |bytes: usize| Pivoted::within(&matrix, Context::new(&(), Some(bytes)));
    let Err(SolverError::MemoryLimit { needed, .. }) = within(0) else {
        panic!("no memory was enough");
    };
    let dense = |size: usize| size * size * size_of::<f64>();
    assert!((dense(144)..dense(1728)).contains(&needed), "{needed}");
    assert!(within(needed).is_ok() && within(needed - 1).is_err());
}

struct Pencil(CsMat<f64>, Cholesky);

impl Quadratic<f64> for Pencil {
    fn hessian(&self, block: &Array2<f64>) -> Array2<f64> {
        sparse_product(&self.0, block.view())
    }

    fn precondition(&self, block: &Array2<f64>) -> Array2<f64> {
        <dyn Factorisation>::solve(&self.1, block.view())
    }
}

#[test]
fn minimisers_reach_the_minimum() {
    let ((hessian, _), (metric, _)) = (grid([12, 12, 1], 0.01), grid([12, 12, 1], 1.0));
    let expected = noise(144, 1) + 1.0;
    let load = sparse_product(&hessian, expected.view());
    let dense = |matrix: &CsMat<f64>| {
        Array2::from_shape_fn((144, 144), |(i, j)| {
            matrix.get(i, j).copied().unwrap_or(0.0)
        })
    };
    // The constant vector gives the smallest eigenvalue, the ratio of the shifts.
    assert!(
        (dense::pencil_eigenvectors(dense(&hessian).view(), dense(&metric))
            .unwrap()
            .0[0]
            - 0.01)
            .abs()
            < 1e-12
    );
    let pencil = Pencil(hessian, Cholesky::new(&metric).unwrap());
    for minimise in [conjugate_gradient::<f64>, lbfgs] {
        let minimum = minimise(&pencil, &load, &Stop::new(1e-12, 200));
        assert!(
            minimum.converged && distance(&minimum.solution, &expected) < 1e-8,
            "{}",
            minimum.iterations
        );
        assert!(!minimise(&pencil, &load, &Stop::new(1e-12, 2)).converged);
    }
}

#[test]
fn eigensolvers_refuse_entries_that_are_not_finite() {
    use signfem_solvers::{SolverError, dense::pencil_eigenvectors, eigenvectors};
    let matrix = |entry: f64| ndarray::array![[1.0, entry], [entry, 1.0]];
    for entry in [f64::NAN, f64::INFINITY, 1e200] {
        let complex = matrix(entry).mapv(num_complex::Complex64::from);
        assert_eq!(
            eigenvectors(complex.view()).unwrap_err(),
            SolverError::Eigenvalues
        );
        assert_eq!(
            pencil_eigenvectors(matrix(entry).view(), matrix(0.0)).unwrap_err(),
            SolverError::Eigenvalues
        );
    }
    let (values, _) = eigenvectors(matrix(2.0).mapv(num_complex::Complex64::from).view()).unwrap();
    assert!((values[0] * values[1] + 3.0).norm() < 1e-12);
}
