//! The error estimate: `(ρ² over all cells + the jump's energy) / ∫|ε||∇u|²`.

use rayon::prelude::*;
use signfem_assembly::{Indicators, Integration, Residuals};
use signfem_space::Scalar;

use super::solution::Solution;
use crate::discrete::{Boundary, interface_facets};
use crate::problem::Problem;

/// An estimate of the relative error of the gradient. It is too low near a resonance.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Estimate {
    /// For the whole domain.
    pub relative: f64,
    /// Each cell's part; their squares sum to the square of `relative`.
    pub cells: Vec<f64>,
}

pub(crate) fn estimate<T: Scalar>(
    problem: &Problem<'_, T>,
    solution: &Solution<'_, T>,
) -> Estimate {
    let (values, boundary) = (solution.by_region(), Boundary::new(problem));
    let Indicators {
        mut squares,
        mut energy,
        ..
    } = Residuals::new(problem.space, &problem.coefficients, &problem.sources).indicators(
        &values,
        |sample, q| {
            boundary
                .robin_terms(sample, q)
                .map(|(alpha, value)| value - alpha * sample.value_of(q, values[sample.region()]))
        },
    );
    if solution.jump_energy > 0.0 {
        spread_jump(problem, solution, &mut squares);
    }
    // The gradient of a constant solution is all rounding, and no measure for its error.
    let largest = solution
        .values
        .par_iter()
        .flatten()
        .map(|value| value.square())
        .reduce(|| 0.0, f64::max);
    let [low, high] = problem.mesh().bounding_box();
    let weight: f64 = problem
        .media
        .iter()
        .map(|medium| medium.magnitude * medium.measure)
        .sum();
    energy = energy.max(
        1e-14 * largest * weight
            / (0..3)
                .map(|axis| (high[axis] - low[axis]).powi(2))
                .sum::<f64>(),
    );
    let total: f64 = squares.iter().sum();
    let scale = if energy > 0.0 {
        energy
    } else {
        total.max(f64::MIN_POSITIVE)
    }
    .recip();
    squares
        .par_iter_mut()
        .for_each(|square| *square = (*square * scale).sqrt());
    Estimate {
        relative: (total * scale).sqrt(),
        cells: squares,
    }
}

/// Shares the jump's energy among the cells along Σ, in proportion to `‖j‖²/h` on their facets.
fn spread_jump<T: Scalar>(
    problem: &Problem<'_, T>,
    solution: &Solution<'_, T>,
    squares: &mut [f64],
) {
    let mesh = problem.mesh();
    let facets = interface_facets(
        mesh,
        &solution.sides,
        (0..mesh.cell_count()).flat_map(|cell| mesh.cell_facets(cell)),
    );
    let integration = Integration::new(problem.space, 2 * problem.space.degree());
    let mut sample = integration.sample();
    let [positive, negative] = &solution.values;
    let local = |&facet| {
        let sample = sample.move_to_facet(facet);
        let jump = |q| {
            sample.weight(q)
                * (sample.value_of(q, positive) - sample.value_of(q, negative)).square()
        };
        (0..sample.count()).map(jump).sum::<f64>() / mesh.diameter(sample.cell())
    };
    let shares: Vec<f64> = facets.iter().map(local).collect();
    let total = shares.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    for (&facet, share) in facets.iter().zip(shares) {
        for side in [facet].into_iter().chain(mesh.neighbour(facet)) {
            squares[side.cell as usize] += 0.5 * solution.jump_energy * (share / total);
        }
    }
}
