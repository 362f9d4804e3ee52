//! Conjugate gradients for complex symmetric systems (COCG), on many columns at once.

use ndarray::{Array2, ArrayView2};
use num_complex::Complex64;
use rayon::prelude::*;

use crate::blocks::Block;
use crate::context::{Context, Observer};

/// The rows that one task takes.
const ROWS: usize = 4096;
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
}

impl Iterate {
    /// A start from `solution`, which leaves `residual`.
    pub fn new(solution: Array2<Complex64>, residual: Array2<Complex64>) -> Self {
        Self {
            solution,
            residual,
            iterations: 0,
            converged: false,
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
    let [mut solution, mut residual] = [start.solution, start.residual].map(by_rows);
    let width = solution.ncols();
    let (mut direction, mut image) = (Block::zeros(solution.dim()), Block::zeros(solution.dim()));
    let (mut converged, mut broken) = (vec![false; width], vec![false; width]);
    let (mut first, mut goals, mut least) = (Vec::new(), Vec::new(), vec![f64::INFINITY; width]);
    let (mut previous, mut iterations) = (vec![Complex64::ONE; width], 0);
    loop {
        let [gradient, product] = step(&residual).map(by_rows);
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
            };
        }
        let ratios: Vec<Complex64> = (squares.iter().zip(&previous))
            .map(|(square, previous)| {
                Some(square / previous)
                    .filter(|ratio| ratio.is_finite())
                    .unwrap_or(Complex64::ZERO)
            })
            .collect();
        update(&mut direction, &gradient, |old, new, column| {
            new + old * ratios[column]
        });
        update(&mut image, &product, |old, new, column| {
            new + old * ratios[column]
        });
        let (curvatures, _) = products(&direction, &image);
        let lengths: Vec<Option<Complex64>> = (0..width)
            .map(|column| {
                let length = squares[column] / curvatures[column];
                broken[column] |= !length.is_finite();
                (!converged[column] && !broken[column]).then_some(length)
            })
            .collect();
        update(&mut solution, &direction, |sum, term, column| {
            lengths[column].map_or(sum, |length| sum + term * length)
        });
        update(&mut residual, &image, |sum, term, column| {
            lengths[column].map_or(sum, |length| sum - term * length)
        });
        (previous, iterations) = (squares, iterations + 1);
        context.progress(iterations, None);
    }
}

/// `Σ |aᵢ bᵢ|` for each pair of columns: an energy that, unlike `aᵀb`, cannot cancel.
pub fn overlaps(left: &Array2<Complex64>, right: &Array2<Complex64>) -> Vec<f64> {
    products(left, right).1
}

fn by_rows(block: Block) -> Block {
    if block.is_standard_layout() {
        block
    } else {
        block.as_standard_layout().into_owned()
    }
}

fn bands(block: ArrayView2<'_, Complex64>) -> rayon::slice::Chunks<'_, Complex64> {
    (block.to_slice().expect("standard layout")).par_chunks(ROWS * block.ncols().max(1))
}

/// `aᵀb` and the overlap of each pair of columns.
fn products(left: &Block, right: &Block) -> (Vec<Complex64>, Vec<f64>) {
    assert_eq!(left.dim(), right.dim(), "the blocks differ in shape");
    let (left, right) = (left.as_standard_layout(), right.as_standard_layout());
    let width = left.ncols();
    let band = |(left, right): (&[Complex64], &[Complex64])| -> Vec<(Complex64, f64)> {
        let column = |column: usize| {
            let terms = (column..left.len())
                .step_by(width)
                .map(|index| left[index] * right[index]);
            terms.fold((Complex64::ZERO, 0.0), |sums, term| {
                (sums.0 + term, sums.1 + term.norm_sqr().sqrt())
            })
        };
        (0..width).map(column).collect()
    };
    let parts: Vec<_> = bands(left.view())
        .zip(bands(right.view()))
        .map(band)
        .collect();
    let sum = |column: usize| {
        (parts.iter()).fold((Complex64::ZERO, 0.0), |sums, part| {
            (sums.0 + part[column].0, sums.1 + part[column].1)
        })
    };
    (0..width).map(sum).unzip()
}

fn update(
    block: &mut Block,
    other: &Block,
    rule: impl Fn(Complex64, Complex64, usize) -> Complex64 + Sync,
) {
    let width = block.ncols().max(1);
    let rows = (block.as_slice_mut().expect("standard layout")).par_chunks_mut(ROWS * width);
    rows.zip(bands(other.view())).for_each(|(band, other)| {
        for column in 0..width {
            (column..band.len())
                .step_by(width)
                .for_each(|index| band[index] = rule(band[index], other[index], column));
        }
    });
}
