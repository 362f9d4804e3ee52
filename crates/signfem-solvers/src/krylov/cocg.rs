//! Conjugate gradients for complex symmetric systems (COCG), on many columns at once.

use ndarray::{Array1, Array2};
use num_complex::Complex64;

use super::vectors::{advance, products, turn};
use crate::blocks::{Block, store_by_rows};
use crate::context::{Context, Observer};
use crate::eigen::eigenvectors;
use crate::error::SolverError;

/// The targets change little, and are dear: they are found anew after so many steps, and when they seem met.
const STALE: usize = 8;

/// Where an iteration starts, or has stopped.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Iterate {
    /// One column for each load.
    pub solution: Array2<Complex64>,
    /// What that leaves of the loads.
    pub residual: Array2<Complex64>,
    /// The steps of the last run.
    pub iterations: usize,
    /// Whether every column reached its target.
    pub converged: bool,
    /// For each column, each step's length and the ratio by which it kept the direction before.
    steps: Vec<Vec<[Complex64; 2]>>,
}

impl Iterate {
    /// A start from `solution`, which leaves `residual`.
    pub fn new(solution: Array2<Complex64>, residual: Array2<Complex64>) -> Self {
        Self {
            solution,
            residual,
            iterations: 0,
            converged: false,
            steps: Vec::new(),
        }
    }

    /// The eigenvalues of the preconditioned matrix on the last run's Krylov space for a `column`: those of
    /// Lanczos's tridiagonal matrix. An isolated one whose mode has a share in the residual is among them.
    pub fn ritz_values(&self, column: usize) -> Result<Vec<Complex64>, SolverError> {
        let steps = self.steps.get(column).map_or(&[][..], Vec::as_slice);
        let mut matrix = Block::from_diag(
            &steps
                .iter()
                .map(|[length, _]| length.inv())
                .collect::<Array1<_>>(),
        );
        for (before, pair) in steps.windows(2).enumerate() {
            let ([length, _], [_, ratio], step) = (pair[0], pair[1], before + 1);
            matrix[[step, step]] += ratio / length;
            matrix[[step, before]] = ratio.sqrt() / length;
            matrix[[before, step]] = ratio.sqrt() / length;
        }
        if steps.is_empty() {
            Ok(Vec::new())
        } else {
            Ok(eigenvectors(matrix.view())?.0)
        }
    }
}

/// Improves `start` by conjugate gradients for a complex symmetric matrix, in at most `limit`
/// iterations. After a quarter of them, it gives up if twice its pace would not do.
///
/// `step(r)` is the preconditioned `z` and its product with the matrix; the preconditioner must be
/// symmetric too. A column is done when its [`overlaps`] of `r` and `z` is within its entry of
/// `targets(solution, the first overlaps)`.
pub fn cocg(
    start: Iterate,
    step: impl Fn(&Array2<Complex64>) -> [Array2<Complex64>; 2],
    targets: impl Fn(&Array2<Complex64>, &[f64]) -> Vec<f64>,
    limit: usize,
    context: Context<'_>,
) -> Iterate {
    assert_eq!(
        start.solution.dim(),
        start.residual.dim(),
        "the blocks differ in shape"
    );
    let [mut solution, mut residual] = [start.solution, start.residual];
    store_by_rows(&mut solution);
    store_by_rows(&mut residual);
    let width = solution.ncols();
    let (mut direction, mut image) = (Block::zeros(solution.dim()), Block::zeros(solution.dim()));
    let (mut converged, mut broken) = (vec![false; width], vec![false; width]);
    let (mut first, mut goals, mut least) = (Vec::new(), Vec::new(), vec![f64::INFINITY; width]);
    let (mut previous, mut iterations) = (vec![Complex64::ONE; width], 0);
    let mut steps = vec![Vec::new(); width];
    loop {
        let mut stepped = step(&residual);
        stepped.iter_mut().for_each(store_by_rows);
        let [gradient, product] = stepped;
        let (squares, sizes) = products(&residual, &gradient);
        if iterations == 0 {
            first.clone_from(&sizes);
        }
        if iterations % STALE == 0
            || (0..width).any(|column| !converged[column] && sizes[column] <= goals[column])
        {
            goals = targets(&solution, &first);
        }
        for column in 0..width {
            converged[column] |= sizes[column] <= goals[column];
            least[column] = least[column].min(sizes[column]);
            let done = (first[column] / least[column]).ln() / (first[column] / goals[column]).ln();
            broken[column] |=
                4 * iterations >= limit && 2.0 * done * (limit as f64) < iterations as f64;
        }
        if iterations == limit || (0..width).all(|column| converged[column] || broken[column]) {
            return Iterate {
                solution,
                residual,
                iterations,
                converged: !converged.contains(&false),
                steps,
            };
        }
        let ratios: Vec<Complex64> = (squares.iter().zip(&previous))
            .map(|(square, previous)| {
                Some(square / previous)
                    .filter(|ratio| ratio.is_finite())
                    .unwrap_or(Complex64::ZERO)
            })
            .collect();
        let curvatures = turn([&mut direction, &mut image], [&gradient, &product], &ratios);
        let lengths: Vec<Option<Complex64>> = (0..width)
            .map(|column| {
                let length = squares[column] / curvatures[column];
                broken[column] |= !length.is_finite();
                (!converged[column] && !broken[column]).then_some(length)
            })
            .collect();
        advance(
            [&mut solution, &mut residual],
            [&direction, &image],
            &lengths,
        );
        for (column, steps) in steps.iter_mut().enumerate() {
            steps.extend(lengths[column].map(|length| [length, ratios[column]]));
        }
        (previous, iterations) = (squares, iterations + 1);
        context.progress(iterations, None);
    }
}

/// `Σ |aᵢ bᵢ|` for each pair of columns: an energy that, unlike `aᵀb`, cannot cancel.
pub fn overlaps(left: &Array2<Complex64>, right: &Array2<Complex64>) -> Vec<f64> {
    products(left, right).1
}
