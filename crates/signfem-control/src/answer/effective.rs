//! The effective permittivity of a lattice.
//!
//! With `uᵢ` the potential in a mean field of one along the axis `i`, it is the mean of `∇uᵢ·ε∇uⱼ` over
//! the cell. That is stationary, so its error is the square of the field's.

use signfem_space::Scalar;

use super::evidence::{MOST, bounded};
use super::examination::Examination;
use super::response::response_integration;
use crate::problem::Problem;

/// Gives the `first` axis's examination the tensor, and the largest estimates of all axes.
pub(super) fn homogenise<T: Scalar>(
    problem: &Problem<'_, T>,
    first: &mut Examination<'_, T>,
    others: &[Examination<'_, T>],
) {
    let (mesh, all): (_, Vec<_>) = (
        problem.mesh(),
        std::iter::once(&*first).chain(others).collect(),
    );
    let values: Vec<_> = all.iter().map(|found| found.solution.by_region()).collect();
    let pairs = || (0..all.len()).flat_map(|i| (0..all.len()).map(move |j| (i, j)));
    let (cells, zero) = (
        first.solution.ordinary(0..mesh.cell_count() as u32),
        [[T::zero(); 3]; 3],
    );
    let runs = response_integration(problem).fold(
        &cells,
        || zero,
        |sums, sample| {
            for q in 0..sample.count() {
                let epsilon = problem.coefficients[sample.region()].at(sample.point(q));
                let gradients = [0, 1, 2].map(|axis| {
                    values
                        .get(axis)
                        .map_or(zero[0], |own| sample.gradient_of(q, own[sample.region()]))
                });
                let fluxes = gradients.map(|gradient| epsilon.apply(gradient));
                for (i, j) in pairs() {
                    sums[i][j] += (0..3)
                        .map(|axis| gradients[i][axis] * fluxes[j][axis])
                        .sum::<T>()
                        * sample.weight(q);
                }
            }
        },
    );
    let ([low, high], mut tensor) = (mesh.bounding_box(), zero);
    let measure: f64 = (0..mesh.dimension())
        .map(|axis| high[axis] - low[axis])
        .product();
    for (i, j) in pairs() {
        let corners = (first.solution.corners.0.iter())
            .map(|field| field.element.form(values[i][0], values[j][0]));
        tensor[i][j] = runs.iter().map(|sums| sums[i][j]).chain(corners).sum::<T>() / measure;
    }
    let largest = |part: usize| {
        let ratio = |axis: usize| {
            all[axis].form[part] / (tensor[axis][axis].abs() * measure).max(f64::MIN_POSITIVE)
        };
        (0..all.len()).map(ratio).fold(0.0, f64::max)
    };
    (first.estimates.effective, first.estimates.sensitivity) =
        (Some(bounded(largest(0))), largest(1).min(MOST));
    first.effective = Some(tensor);
    for other in others {
        first.estimates.field = first.estimates.field.max(other.estimates.field);
        let own = first.estimate.cells.iter_mut().chain(&mut first.neglected);
        (own.zip(other.estimate.cells.iter().chain(&other.neglected)))
            .for_each(|(own, &other)| *own = own.max(other));
        first.estimating += other.estimating;
        first.solution.statistics.converged &= other.solution.statistics.converged;
        first.solution.statistics.iterations += other.solution.statistics.iterations;
    }
    let total = first
        .estimate
        .cells
        .iter()
        .fold(0.0, |sum: f64, cell| sum + cell * cell)
        .sqrt();
    first.estimate.relative = first.estimates.field;
    (first.estimate.cells.iter_mut())
        .for_each(|cell| *cell *= first.estimates.field / total.max(f64::MIN_POSITIVE));
}
