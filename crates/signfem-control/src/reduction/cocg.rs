//! Conjugate gradients for complex symmetric systems (COCG), on many columns at once.

use num_complex::Complex64;
use rayon::prelude::*;

use crate::discrete::blocks::Block;
use crate::options::Observer;

/// The rows that one task takes.
const ROWS: usize = 4096;
/// The targets change little, and are dear: they are found anew after so many steps, and when they seem met.
const STALE: usize = 8;

/// Where the iteration stopped.
pub(crate) struct Iterate {
    pub(crate) solution: Block,
    pub(crate) residual: Block,
    pub(crate) iterations: usize,
    pub(crate) converged: bool,
}

/// Improves `solution`, which leaves `residual`, in at most `limit` iterations. After a quarter of
/// them, it gives up if twice its pace would not do.
///
/// `step(r)` is the preconditioned `z` and its product with the matrix. A column is done when its
/// [`overlaps`] of `r` and `z` is within `targets(solution, the first overlaps)`.
pub(crate) fn cocg(
    [solution, residual]: [Block; 2],
    step: &dyn Fn(&Block) -> [Block; 2],
    targets: &dyn Fn(&Block, &[f64]) -> Vec<f64>,
    limit: usize,
    observer: &dyn Observer,
) -> Iterate {
    let ([mut solution, mut residual], zero) = ([solution, residual].map(by_rows), Complex64::ZERO);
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
                    .unwrap_or(zero)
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
        observer.progress(iterations, None);
    }
}

/// `Σ |aᵢ bᵢ|` for each pair of columns: an energy that, unlike `aᵀb`, cannot cancel.
pub(crate) fn overlaps(left: &Block, right: &Block) -> Vec<f64> {
    products(&by_rows(left.clone()), right).1
}

fn by_rows(block: Block) -> Block {
    if block.is_standard_layout() {
        block
    } else {
        block.as_standard_layout().into_owned()
    }
}

fn bands(block: &Block) -> rayon::slice::Chunks<'_, Complex64> {
    (block.as_slice().expect("standard layout")).par_chunks(ROWS * block.ncols().max(1))
}

/// `aᵀb` and the overlap of each pair of columns.
fn products(left: &Block, right: &Block) -> (Vec<Complex64>, Vec<f64>) {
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
    let parts: Vec<_> = bands(left).zip(bands(right)).map(band).collect();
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
    let own = (block.as_slice_mut().expect("standard layout")).par_chunks_mut(ROWS * width);
    own.zip(bands(other)).for_each(|(own, other)| {
        for column in 0..width {
            (column..own.len())
                .step_by(width)
                .for_each(|index| own[index] = rule(own[index], other[index], column));
        }
    });
}
