//! Multigrid against Cholesky's factorisation, and its rate as the grid grows.

use ndarray::{Array1, Array2};
use num_complex::Complex64;
use signfem_solvers::{
    Cholesky, Multigrid, SolverError, Stop, conjugate_gradient, weighted_product,
};
use sprs::{CsMat, TriMat};

/// Differences on a cube of `side` points, with each link's `conductance(its point, its axis)`.
fn grid(side: usize, conductance: impl Fn([f64; 3], usize) -> f64) -> CsMat<f64> {
    let mut matrix = TriMat::new((side.pow(3), side.pow(3)));
    for row in 0..side.pow(3) {
        let strides = [1, side, side * side];
        let place = strides.map(|stride| row / stride % side);
        for (axis, stride) in strides.into_iter().enumerate() {
            let link = conductance(place.map(|index| index as f64 / side as f64), axis);
            matrix.add_triplet(row, row, link * (1.0 + f64::from(place[axis] == 0)));
            if place[axis] + 1 < side {
                matrix.add_triplet(row + stride, row + stride, link);
                matrix.add_triplet(row, row + stride, -link);
                matrix.add_triplet(row + stride, row, -link);
            }
        }
    }
    matrix.to_csr()
}

fn loads(size: usize, width: usize) -> Array2<f64> {
    Array2::from_shape_fn((size, width), |(row, column)| {
        1.0 + ((row * row + 7 * column) as f64).sin()
    })
}

#[test]
fn the_iterations_stay_few_with_size_jumps_and_anisotropy() {
    let inside = |point: [f64; 3]| point.iter().all(|part| (0.3..0.7).contains(part));
    for side in [12, 36] {
        for matrix in [
            grid(side, |_, _| 1e-20),
            grid(side, |point, _| if inside(point) { 1e5 } else { 1.0 }),
            grid(side, |_, axis| [1.0, 100.0, 1.0][axis]),
        ] {
            let solved = conjugate_gradient(
                &Multigrid::new(&matrix).unwrap(),
                &loads(matrix.rows(), 1),
                &Stop::new(1e-8, 25),
            );
            assert!(solved.converged, "{side}");
        }
    }
}

#[test]
fn it_agrees_with_a_factorisation_on_blocks_of_any_width() {
    let matrix = grid(11, |point, _| 1.0 + 9.0 * point[0]);
    let (multigrid, factor) = (
        Multigrid::new(&matrix.to_csc()).unwrap(),
        Cholesky::new(&matrix).unwrap(),
    );
    let load = loads(matrix.rows(), 7).mapv(|entry| Complex64::new(entry, entry * entry));
    let solved = conjugate_gradient(&multigrid, &load, &Stop::new(1e-12, 50)).solution;
    for (solved, load) in solved.columns().into_iter().zip(load.columns()) {
        let expected = factor.solve(&load.to_owned());
        assert!(
            solved
                .iter()
                .zip(&expected)
                .all(|(a, b)| (a - b).norm() < 1e-9 * b.norm())
        );
    }
}

#[test]
fn a_cycle_is_symmetric_and_the_same_on_any_number_of_threads() {
    let matrix = grid(20, |point, _| 1.0 + point[1]);
    let load = loads(matrix.rows(), 2);
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| Multigrid::new(&matrix).unwrap().cycle(load.view()))
    });
    assert_eq!(one, three);
    let products = load.t().dot(&one);
    assert!((products[[0, 1]] / products[[1, 0]] - 1.0).abs() < 1e-12);
}

#[test]
fn a_matrix_unlike_a_diffusion_is_solved_too_and_a_bad_one_is_refused() {
    let (laplacian, stop) = (grid(9, |_, _| 1.0), Stop::new(1e-10, 500));
    let load = Array1::from_iter(loads(laplacian.rows(), 1));
    let positive = laplacian.map(|entry| entry.abs());
    for matrix in [positive, weighted_product(&laplacian, |_| 1.0, &laplacian)] {
        let solved = Multigrid::new(&matrix)
            .unwrap()
            .solve(&load, &stop)
            .unwrap();
        let expected = Cholesky::new(&matrix).unwrap().solve(&load);
        let largest =
            |values: &Array1<f64>| values.fold(0.0, |largest: f64, value| largest.max(value.abs()));
        assert!(largest(&(&solved - &expected)) < 1e-7 * largest(&expected));
    }
    let hurried = Multigrid::new(&laplacian)
        .unwrap()
        .solve(&load, &Stop::new(1e-10, 2));
    assert_eq!(hurried, Err(SolverError::NotConverged(2)));
    for factor in [-1.0, f64::NAN] {
        assert_eq!(
            Multigrid::new(&laplacian.map(|entry| factor * entry)).unwrap_err(),
            SolverError::NotPositiveDefinite
        );
    }
}
