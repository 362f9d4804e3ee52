//! COCG and GMRES against LU.

use ndarray::{Array1, Array2, Axis};
use num_complex::Complex64;
use signfem_solvers::krylov::{Gmres, Iterate, cocg};
use signfem_solvers::{Context, Factoriser, Faer, Pivoted, sparse_product};
use sprs::CsMat;

use crate::{grid, noise};

/// `D − shift`.
fn shifted(definite: &CsMat<f64>, shift: Complex64) -> CsMat<Complex64> {
    let mut matrix = definite.map(|&entry| Complex64::from(entry));
    matrix
        .diag_iter_mut()
        .flatten()
        .for_each(|entry| *entry -= shift);
    matrix
}

pub fn distance(a: &Array2<Complex64>, b: &Array2<Complex64>) -> f64 {
    let norm = |block: &Array2<Complex64>| block.mapv(|entry| entry.norm_sqr()).sum().sqrt();
    norm(&(a - b)) / norm(b)
}

#[test]
fn both_solve_an_indefinite_lossy_system() {
    let (definite, points) = grid([12, 11, 1], 0.1);
    let factor = Faer
        .factorisation(&definite, &points)
        .unwrap()
        .run()
        .unwrap();
    let matrix = shifted(&definite, Complex64::new(0.5, 0.05));
    let load = noise(points.len(), 2).mapv(|entry| Complex64::new(entry, entry * entry));
    let expected = Pivoted::new(&matrix).unwrap().solve_block(load.view());

    let step = |residual: &Array2<Complex64>| {
        let gradient = factor.solve(residual.view());
        let image = sparse_product(&matrix, gradient.view());
        [gradient, image]
    };
    let targets = |_: &Array2<_>, first: &[f64]| first.iter().map(|size| 1e-22 * size).collect();
    let start = Iterate::new(Array2::zeros(load.dim()), load.clone());
    let stopped = cocg(start.clone(), step, targets, 2, Context::default());
    assert!(!stopped.converged && stopped.iterations <= 2);
    let iterate = cocg(start, step, targets, 400, Context::default());
    assert!(iterate.converged && distance(&iterate.solution, &expected) < 1e-9);

    let energy = |vector: &Array1<Complex64>| {
        sparse_product(&definite, vector.view().insert_axis(Axis(1))).remove_axis(Axis(1))
    };
    let mut gmres = Gmres::new(factor.solve(load.view()).column(0), load.column(0), 1e-11);
    for _ in 0..60 {
        if !gmres.is_done() {
            let image = sparse_product(&matrix, gmres.newest().insert_axis(Axis(1)));
            gmres.step(
                factor.solve(image.view()).column(0),
                image.column(0),
                energy,
            );
        }
    }
    let solution = gmres.solution().insert_axis(Axis(1));
    assert!(gmres.is_done() && distance(&solution, &expected.select(Axis(1), &[0])) < 1e-9);
}

#[test]
fn ritz_values_find_an_isolated_eigenvalue() {
    let isolated = Complex64::new(0.003, 0.001);
    let eigenvalues = Array2::from_shape_fn((500, 1), |(row, _)| match row {
        0 => isolated,
        _ => Complex64::new(if row % 2 == 0 { 1.0 } else { -1.0 }, 0.1) * (0.5 + 1e-3 * row as f64),
    });
    let start = Iterate::new(Array2::zeros((500, 1)), Array2::ones((500, 1)));
    let step = |residual: &Array2<Complex64>| [residual.clone(), residual * &eigenvalues];
    let iterate = cocg(
        start,
        step,
        |_, first| vec![1e-12 * first[0]],
        400,
        Context::default(),
    );
    let distances = iterate
        .ritz_values(0)
        .unwrap()
        .into_iter()
        .map(|value| (value - isolated).norm());
    assert!(distances.fold(1.0, f64::min) < 1e-8);
}
