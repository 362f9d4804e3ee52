//! Preconditioned conjugate gradients, on many columns at once.

use ndarray::{Array2, Axis, Zip};
use rayon::prelude::*;

use crate::dense::column_products;
use crate::entry::Entry;
use crate::quadratic::{Minimum, Quadratic, Stop};

/// Minimises `quadratic` for each column of `load` by conjugate gradients, from zero.
pub fn conjugate_gradient<T: Entry>(
    quadratic: &dyn Quadratic<T>,
    load: &Array2<T>,
    stop: &Stop,
) -> Minimum<T> {
    let width = load.ncols();
    let mut solution = Array2::zeros(load.dim());
    let mut residual = load.clone();
    let mut direction = quadratic.precondition(&residual);
    let mut squares = column_products(&residual, &direction);
    let targets: Vec<f64> = (0..width)
        .map(|column| stop.target(column, squares[column].abs().sqrt()))
        .collect();
    let is_done = |squares: &[f64], column: usize| squares[column].abs().sqrt() <= targets[column];
    let mut iterations = 0;
    while iterations < stop.iterations && !(0..width).all(|column| is_done(&squares, column)) {
        let image = quadratic.hessian(&direction);
        let curvatures = column_products(&direction, &image);
        let steps: Vec<f64> = (0..width)
            .map(|column| {
                if is_done(&squares, column) {
                    0.0
                } else {
                    squares[column] / curvatures[column]
                }
            })
            .collect();
        if !steps.iter().all(|step| step.is_finite() && *step >= 0.0) {
            break;
        }
        combine(&mut solution, &direction, |x, p, column| {
            x + p * steps[column]
        });
        combine(&mut residual, &image, |r, q, column| r - q * steps[column]);
        let gradient = quadratic.precondition(&residual);
        let next = column_products(&residual, &gradient);
        let mut ratios = vec![0.0; width];
        for column in (0..width).filter(|&column| steps[column] > 0.0) {
            ratios[column] = next[column] / squares[column];
            squares[column] = next[column];
        }
        combine(&mut direction, &gradient, |p, z, column| {
            z + p * ratios[column]
        });
        iterations += 1;
        let excess = squares
            .iter()
            .zip(&targets)
            .map(|(square, target)| square.sqrt() / target)
            .fold(0.0, f64::max);
        quadratic.observe(iterations, excess);
    }
    Minimum {
        solution,
        iterations,
        converged: (0..width).all(|column| is_done(&squares, column)),
    }
}

fn combine<T: Entry>(
    block: &mut Array2<T>,
    other: &Array2<T>,
    rule: impl Fn(T, T, usize) -> T + Sync,
) {
    const ROWS: usize = 4096;
    let bands: Vec<_> = (block.axis_chunks_iter_mut(Axis(0), ROWS))
        .zip(other.axis_chunks_iter(Axis(0), ROWS))
        .collect();
    bands.into_par_iter().for_each(|(mut band, other)| {
        let width = band.ncols().max(1);
        if let (Some(band), Some(other)) = (band.as_slice_mut(), other.as_slice()) {
            for (row, other) in band.chunks_exact_mut(width).zip(other.chunks_exact(width)) {
                (row.iter_mut().zip(other).enumerate())
                    .for_each(|(column, (entry, &other))| *entry = rule(*entry, other, column));
            }
        } else {
            Zip::indexed(band)
                .and(other)
                .for_each(|(_, column), entry, &other| *entry = rule(*entry, other, column));
        }
    });
}
