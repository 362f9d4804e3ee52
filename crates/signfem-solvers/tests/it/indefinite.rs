//! LDLᵀ and LU on fronts, against dense LU.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use ndarray::Array2;
use num_complex::Complex64;
use signfem_solvers::blocks::noise;
use signfem_solvers::{
    Analysis, Context, Entry, Factoriser, Faer, Observer, Pivoted, SolverError, dense,
    sparse_product,
};
use sprs::{CsMat, TriMat};

use crate::grid;

fn draw(seed: usize, [row, column]: [usize; 2]) -> Complex64 {
    let part = |part: usize| noise((row * 4099 + column) as u32, 2 * seed + part);
    Complex64::new(part(0), part(1))
}

/// The `pattern` with these entries.
fn filled<T: Clone>(pattern: &CsMat<f64>, entry: impl Fn([usize; 2]) -> T) -> CsMat<T> {
    let entries = pattern
        .iter()
        .map(|(_, (row, column))| entry([row, column]));
    let (starts, columns) = (pattern.proper_indptr().to_vec(), pattern.indices().to_vec());
    CsMat::new(pattern.shape(), starts, columns, entries.collect())
}

fn symmetric(pattern: &CsMat<f64>, seed: usize) -> CsMat<Complex64> {
    filled(pattern, |[row, column]| {
        draw(seed, [row.max(column), row.min(column)])
    })
}

fn loads(rows: usize, columns: usize) -> Array2<Complex64> {
    Array2::from_shape_fn((rows, columns), |(row, column)| draw(99, [row, column]))
}

fn densely<T: Entry + Default>(matrix: &CsMat<T>) -> Array2<T> {
    let mut entries = Array2::default(matrix.shape());
    matrix
        .iter()
        .for_each(|(&entry, place)| entries[place] = entry);
    entries
}

fn norm<T: Entry>(block: &Array2<T>) -> f64 {
    dense::column_products(block, block)
        .iter()
        .sum::<f64>()
        .sqrt()
}

/// The relative distance of `found` from the solution by dense LU.
fn error<T: Entry + Default>(matrix: &CsMat<T>, load: &Array2<T>, found: &Array2<T>) -> f64 {
    let expected = Pivoted::dense(densely(matrix))
        .unwrap()
        .solve_block(load.view());
    norm(&(found - &expected)) / norm(&expected)
}

fn analyses<T>(matrix: &CsMat<T>, points: &[[f64; 3]]) -> [Analysis; 2] {
    [Analysis::new(matrix), Analysis::with_points(matrix, points)].map(Result::unwrap)
}

/// A square of `count`² cells, with unknowns at the vertices, `side` on each edge, and `inside` in each cell.
fn cells(count: usize, side: usize, inside: usize) -> (CsMat<f64>, Vec<[f64; 3]>) {
    let (mut points, mut unknowns) = (Vec::new(), Vec::new());
    for place in 0..(2 * count + 1).pow(2) {
        let (x, y, first) = (
            place % (2 * count + 1),
            place / (2 * count + 1),
            points.len(),
        );
        points.resize(
            first + [1, side, inside][x % 2 + y % 2],
            [x as f64, y as f64, 0.0],
        );
        unknowns.push(first..points.len());
    }
    let mut pattern = TriMat::new((points.len(), points.len()));
    for cell in 0..count * count {
        let place =
            |k: usize| (2 * (cell / count) + k / 3) * (2 * count + 1) + 2 * (cell % count) + k % 3;
        let own = || (0..9).flat_map(|k| unknowns[place(k)].clone());
        own().for_each(|row| own().for_each(|column| pattern.add_triplet(row, column, 1.0)));
    }
    (pattern.to_csr(), points)
}

#[test]
fn random_matrices_agree_with_dense_lu() {
    // The last has fronts of several strips.
    let patterns = [[1, 1, 1], [7, 1, 1], [23, 19, 1], [7, 8, 9]].map(|shape| grid(shape, 1.0));
    for (pattern, points) in patterns
        .into_iter()
        .chain([cells(5, 2, 7), cells(2, 55, 40)])
    {
        for (seed, analysis) in analyses(&pattern, &points)
            .iter()
            .cycle()
            .take(4)
            .enumerate()
        {
            let (matrix, load) = (
                symmetric(&pattern, seed),
                loads(points.len(), [1, 2, 9, 3][seed]),
            );
            let general = filled(&pattern, |place| draw(seed, place));
            let by_columns = general.to_csc();
            let plans = [
                analysis.ldlt(&matrix),
                analysis.lu(&general),
                analysis.lu(&by_columns),
            ];
            for (plan, matrix) in plans.into_iter().zip([&matrix, &general, &general]) {
                let factor = plan.unwrap().run().unwrap();
                assert!(error(matrix, &load, &factor.substitute(load.view())) < 1e-7);
                assert!(error(matrix, &load, &factor.solve(load.view()).unwrap()) < 1e-10);
                assert!(!factor.has_fallen_back());
            }
            let (matrix, load) = (matrix.map(|entry| entry.re), load.mapv(|entry| entry.im));
            for plan in [analysis.ldlt(&matrix), analysis.lu(&matrix)] {
                let factor = plan.unwrap().run().unwrap();
                assert!(error(&matrix, &load, &factor.solve(load.view()).unwrap()) < 1e-9);
                assert!(!factor.has_fallen_back());
            }
        }
    }
}

#[test]
fn a_large_system_returns_the_solution_that_made_its_load() {
    let (pattern, points) = grid([22, 22, 22], -3.0);
    let expected = loads(points.len(), 4);
    let matrix = filled(&pattern, |[row, column]| {
        pattern[[row, column]] + 0.01 * draw(0, [row.max(column), row.min(column)])
    });
    let (load, analysis) = (
        sparse_product(&matrix, expected.view()),
        Analysis::with_points(&matrix, &points).unwrap(),
    );
    for plan in [analysis.ldlt(&matrix), analysis.lu(&matrix)] {
        let factor = plan.unwrap().run().unwrap();
        assert!(norm(&(factor.solve(load.view()).unwrap() - &expected)) < 1e-10 * norm(&expected));
        assert!(!factor.has_fallen_back());
    }
}

#[test]
fn a_zero_diagonal_takes_pivots_of_two_rows() {
    let (pattern, points) = cells(4, 3, 8);
    let entry = |[row, column]: [usize; 2]| {
        draw(3, [row.max(column), row.min(column)]) * f64::from(row != column)
    };
    let (matrix, load) = (filled(&pattern, entry), loads(points.len(), 2));
    for analysis in analyses(&matrix, &points) {
        let factor = analysis.ldlt(&matrix).unwrap().run().unwrap();
        assert!(error(&matrix, &load, &factor.solve(load.view()).unwrap()) < 1e-10);
        assert!(!factor.has_fallen_back());
    }
}

#[test]
fn nearly_singular_matrices_lose_only_the_digits_that_they_must() {
    let (laplacian, points) = grid([17, 15, 1], 0.0);
    let (eigenvalues, _) =
        dense::pencil_eigenvectors(densely(&laplacian).view(), Array2::eye(points.len())).unwrap();
    let load = loads(points.len(), 1);
    for analysis in analyses(&laplacian, &points) {
        for (mode, distance) in [0, 3, 100]
            .into_iter()
            .flat_map(|mode| [1e-4, 1e-8, 1e-12].map(|distance| (mode, distance)))
        {
            let shift = |[row, column]: [usize; 2]| {
                (eigenvalues[mode] + distance * Complex64::cis(1.0)) * f64::from(row == column)
            };
            let matrix = filled(&laplacian, |place| laplacian[place] - shift(place));
            let found = analysis
                .ldlt(&matrix)
                .unwrap()
                .run()
                .unwrap()
                .solve(load.view())
                .unwrap();
            assert!(
                error(&matrix, &load, &found) < 1e-13 / distance,
                "{mode}, {distance}"
            );
        }
        let singular = laplacian.map(|&entry| Complex64::from(entry));
        let solved = analysis
            .ldlt(&singular)
            .unwrap()
            .run()
            .and_then(|factor| factor.solve(load.view()));
        assert_eq!(solved.unwrap_err(), SolverError::Singular);
    }
}

#[test]
fn rows_of_very_different_sizes_keep_their_digits() {
    let (pattern, points) = grid([15, 14, 1], 1.0);
    let scale = |row: usize| if points[row][0] < 7.0 { 1e-9 } else { 1e3 };
    let (plain, load) = (symmetric(&pattern, 1), loads(points.len(), 1));
    let matrix = filled(&pattern, |[row, column]| {
        plain[[row, column]] * scale(row) * scale(column)
    });
    let scaled = |block: &Array2<Complex64>| {
        Array2::from_shape_fn(block.dim(), |(row, _)| block[[row, 0]] * scale(row))
    };
    let factor = Analysis::new(&matrix)
        .unwrap()
        .ldlt(&matrix)
        .unwrap()
        .run()
        .unwrap();
    let found = factor.solve(scaled(&load).view()).unwrap();
    assert!(error(&plain, &load, &scaled(&found)) < 1e-9);
}

#[test]
fn what_the_fronts_cannot_solve_falls_back() {
    // A long cycle has no pivot within any small block, and is not symmetric either.
    let size = 300;
    let columns = (0..size).map(|row| (row + 1) % size).collect();
    let matrix = CsMat::new(
        (size, size),
        (0..=size).collect(),
        columns,
        vec![Complex64::I; size],
    );
    let (analysis, load) = (Analysis::new(&matrix).unwrap(), loads(size, 2));
    let plan = || analysis.ldlt(&matrix).unwrap();
    let factor = plan().run().unwrap();
    assert!(error(&matrix, &load, &factor.solve(load.view()).unwrap()) < 1e-14);
    assert!(factor.has_fallen_back());
    let refused = plan().run_within(Context::new(&(), Some(plan().bytes())));
    assert!(matches!(refused, Err(SolverError::MemoryLimit { .. })));
    assert!(
        error(
            &matrix,
            &load,
            &Pivoted::new(&matrix).unwrap().solve_block(load.view())
        ) < 1e-14
    );
}

#[test]
fn interiors_are_condensed_without_fill() {
    // Each cell's 30 unknowns add a block on their own rows and on the 12 round them, whatever the ordering.
    let [(skeleton, points), (whole, all_points)] = [0, 30].map(|inside| cells(9, 2, inside));
    for (skeleton, whole) in analyses(&skeleton, &points)
        .iter()
        .zip(analyses(&whole, &all_points))
    {
        let expected = skeleton.entries() + 81 * 30 * (30 + 12);
        assert!(
            whole.entries().abs_diff(expected) < expected / 50,
            "{} for {expected}",
            whole.entries()
        );
    }
}

#[test]
fn bad_input_is_refused_by_name() {
    let (matrix, points) = grid([12, 12, 1], -1.0);
    let analysis = Analysis::with_points(&matrix, &points).unwrap();
    let run = |matrix: &CsMat<f64>| analysis.ldlt(matrix)?.run().map(|_| ());
    assert!(matches!(
        run(&grid([5, 5, 1], 1.0).0),
        Err(SolverError::Shape { .. })
    ));
    assert_eq!(
        run(&matrix.map(|entry| entry * f64::NAN)),
        Err(SolverError::NotFinite)
    );
    assert_eq!(
        run(&filled(&cells(1, 35, 0).0, |_| 1.0)),
        Err(SolverError::Pattern)
    );
    assert_eq!(run(&CsMat::zero((144, 144))), Err(SolverError::Singular));
    let empty = CsMat::<f64>::zero((0, 0));
    assert!(
        Pivoted::new(&empty)
            .unwrap()
            .solve_block(Array2::zeros((0, 1)).view())
            .is_empty()
    );
}

/// Cancels at its last pulse.
struct Countdown(AtomicUsize);

impl Observer for Countdown {
    fn pulse(&self) {
        if self.0.fetch_sub(1, Relaxed) == 1 {
            std::panic::resume_unwind(Box::new("cancelled"));
        }
    }
}

#[test]
fn an_observer_cancels_between_fronts() {
    let (matrix, points) = grid([60, 60, 1], 1.0);
    let analysis = Analysis::with_points(&matrix, &points).unwrap();
    let runs: [&dyn Fn(Context<'_>) -> bool; 2] = [
        &|context| analysis.ldlt(&matrix).unwrap().run_within(context).is_ok(),
        &|context| {
            Faer.condensation(&matrix, &points)
                .unwrap()
                .run_within(context)
                .is_ok()
        },
    ];
    for run in runs {
        let cancelled = || run(Context::new(&Countdown(100.into()), None));
        assert!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(cancelled)).is_err());
        assert!(run(Context::new(&Countdown(usize::MAX.into()), None)));
    }
}
