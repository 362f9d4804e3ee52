//! The residues that fit best with Im ε ≥ 0 at every positive frequency, beyond the rows too.

use super::least_squares::{dot, shortest};
use super::rational::{Rational, Sample, basis, on_axis, residue_problem};
use signfem_expression::Complex64;

/// The constraints are kept by this much, in units of the misfit, so that the dips between them end above zero.
const MARGIN: f64 = 1e-7;
/// Each round adds the dips as constraints, and leaves about a quarter of their depth.
const ROUNDS: usize = 20;

pub(super) fn fitted(poles: Vec<Complex64>, samples: &[Sample]) -> Option<Rational> {
    let problem = residue_problem(&poles, samples);
    let grid = frequencies(&poles);
    let mut rational = Rational {
        coefficients: problem.solution(),
        poles,
    };
    let losses = |poles: &[Complex64], frequency: f64| -> Vec<f64> {
        let terms = basis(poles, on_axis(frequency));
        terms.iter().map(|term| term.im).collect()
    };
    let mut inequalities = Vec::new();
    for round in 0..ROUNDS {
        let loss = |at: f64| dot(&losses(&rational.poles, at), &rational.coefficients);
        let dips = dips(&grid, loss);
        if dips.is_empty() {
            return Some(rational);
        }
        for &frequency in dips.iter().chain(grid.iter().filter(|_| round == 0)) {
            let mut inequality = problem.inequality(losses(&rational.poles, frequency));
            *inequality.last_mut()? += MARGIN;
            inequalities.push(inequality);
        }
        rational.coefficients = problem.shifted(&shortest(&inequalities, MARGIN / 2.0)?);
    }
    None
}

/// Steps of a fifth of the distance to the nearest pole, on which scale the function is smooth. Far beyond
/// the poles Im ε is a power of the frequency, and keeps its sign.
fn frequencies(poles: &[Complex64]) -> Vec<f64> {
    let sizes = poles.iter().map(|pole| pole.norm());
    let last = 1e5 * sizes.clone().fold(1.0, f64::max);
    let next = |&frequency: &f64| {
        let distances = poles.iter().map(|p| p.re.hypot(p.im - frequency));
        (frequency < last).then(|| frequency + distances.fold(frequency, f64::min) / 5.0)
    };
    std::iter::successors(Some(1e-5 * sizes.fold(1.0, f64::min)), next).collect()
}

/// The minima of `loss` that are negative.
fn dips(grid: &[f64], loss: impl Fn(f64) -> f64) -> Vec<f64> {
    let values: Vec<f64> = grid.iter().map(|&frequency| loss(frequency)).collect();
    let lowest = |place: usize| {
        let (before, after) = (place.saturating_sub(1), (place + 1).min(grid.len() - 1));
        if values[place] > values[before].min(values[after]) {
            return None;
        }
        let (mut low, mut high) = (grid[before], grid[after]);
        for _ in 0..30 {
            let third = (high - low) / 3.0;
            if loss(low + third) < loss(high - third) {
                high -= third;
            } else {
                low += third;
            }
        }
        [low, grid[place]].into_iter().find(|&at| loss(at) < 0.0)
    };
    (0..grid.len()).filter_map(lowest).collect()
}
