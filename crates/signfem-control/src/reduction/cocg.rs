//! Conjugate gradients for complex symmetric systems (COCG), on many columns at once.

use ndarray::{Array1, Zip};
use num_complex::Complex64;

use crate::discrete::blocks::Block;
use crate::options::Observer;

/// Where the iteration stopped.
pub(crate) struct Iterate {
    pub(crate) solution: Block,
    pub(crate) residual: Block,
    pub(crate) iterations: usize,
    pub(crate) converged: Vec<bool>,
}

/// Improves `solution`, which leaves `residual`, in at most `limit` iterations.
///
/// `step(r)` is the preconditioned `z` and its product with the matrix. A column is done when its
/// [`overlaps`] of `r` and `z` is within `targets(solution, the first overlaps)`.
pub(crate) fn cocg(
    [mut solution, mut residual]: [Block; 2],
    step: &dyn Fn(&Block) -> [Block; 2],
    targets: &dyn Fn(&Block, &[f64]) -> Vec<f64>,
    limit: usize,
    observer: &dyn Observer,
) -> Iterate {
    let width = solution.ncols();
    let (mut direction, mut image) = (Block::zeros(solution.dim()), Block::zeros(solution.dim()));
    let (mut converged, mut broken) = (vec![false; width], vec![false; width]);
    let (mut previous, mut first, mut iterations) = (Array1::ones(width), None, 0);
    loop {
        let [gradient, product] = step(&residual);
        let sizes = overlaps(&residual, &gradient);
        let goals = targets(&solution, first.get_or_insert_with(|| sizes.clone()));
        (0..width).for_each(|column| converged[column] |= sizes[column] <= goals[column]);
        if iterations == limit || (0..width).all(|column| converged[column] || broken[column]) {
            return Iterate {
                solution,
                residual,
                iterations,
                converged,
            };
        }
        let squares = products(&residual, &gradient);
        let ratios = (&squares / &previous).mapv_into(|ratio: Complex64| {
            if ratio.is_finite() {
                ratio
            } else {
                Complex64::ZERO
            }
        });
        for (old, new) in [(&mut direction, &gradient), (&mut image, &product)] {
            Zip::from(old)
                .and(new)
                .and_broadcast(&ratios)
                .for_each(|old, &new, &ratio| *old = new + *old * ratio);
        }
        let mut lengths = &squares / &products(&direction, &image);
        for (column, length) in lengths.iter_mut().enumerate() {
            broken[column] |= !length.is_finite();
            if converged[column] || broken[column] {
                *length = Complex64::ZERO;
                direction.column_mut(column).fill(Complex64::ZERO);
                image.column_mut(column).fill(Complex64::ZERO);
            }
        }
        for (sum, term, sign) in [
            (&mut solution, &direction, 1.0),
            (&mut residual, &image, -1.0),
        ] {
            Zip::from(sum)
                .and(term)
                .and_broadcast(&lengths)
                .for_each(|sum, &term, &length| *sum += term * length * sign);
        }
        (previous, iterations) = (squares, iterations + 1);
        observer.progress(iterations, None);
    }
}

/// `Σ |aᵢ bᵢ|` for each pair of columns: an energy that, unlike `aᵀb`, cannot cancel.
pub(crate) fn overlaps(left: &Block, right: &Block) -> Vec<f64> {
    column_sums(left, right, |a, b| (a * b).norm_sqr().sqrt())
}

fn products(left: &Block, right: &Block) -> Array1<Complex64> {
    column_sums(left, right, |a, b| a * b).into()
}

fn column_sums<S: Copy + Default + std::ops::AddAssign>(
    left: &Block,
    right: &Block,
    term: impl Fn(Complex64, Complex64) -> S,
) -> Vec<S> {
    let mut sums = vec![S::default(); left.ncols()];
    for ((&a, &b), column) in left.iter().zip(right).zip((0..left.ncols()).cycle()) {
        sums[column] += term(a, b);
    }
    sums
}
