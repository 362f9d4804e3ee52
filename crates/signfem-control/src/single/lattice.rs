//! The integrals that a lattice's effective permittivity is made of.

use signfem_space::Scalar;

use crate::outputs::response_integration;
use crate::problem::Problem;
use crate::solution::Solution;

/// `∫ ∇uᵢ·ε∇uⱼ` for the solutions of `all` axes.
pub(super) fn lattice_forms<T: Scalar>(
    problem: &Problem<'_, T>,
    all: &[&Solution<'_, T>],
) -> [[T; 3]; 3] {
    let mesh = problem.mesh();
    let values: Vec<_> = all.iter().map(|solution| solution.by_region()).collect();
    let pairs = || (0..all.len()).flat_map(|i| (0..all.len()).map(move |j| (i, j)));
    let (cells, zero) = (
        all[0].ordinary(0..mesh.cell_count() as u32),
        [[T::zero(); 3]; 3],
    );
    let runs = response_integration(problem).fold(
        &cells,
        || zero,
        |sums, sample| {
            for q in 0..sample.count() {
                let epsilon = problem.coefficients[sample.region()].at(sample.point(q));
                let gradients = [0, 1, 2].map(|axis| {
                    values.get(axis).map_or(zero[0], |values| {
                        sample.gradient_of(q, values[sample.region()])
                    })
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
    let mut forms = zero;
    for (i, j) in pairs() {
        let corners =
            (all[0].corners.0.iter()).map(|field| field.element.form(values[i][0], values[j][0]));
        forms[i][j] = runs.iter().map(|sums| sums[i][j]).chain(corners).sum();
    }
    forms
}
