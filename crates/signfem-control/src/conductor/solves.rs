//! Solves with the contrasts limited, where the solution shows that this changes nothing.

use std::borrow::Cow;

use num_complex::Complex64;
use signfem_mesh::Point;
use signfem_solvers::Context;
use signfem_space::Scalar;

use super::limit::{Contrasts, MOST, limiting_factor};
use crate::error::ControlError;
use crate::estimate::{Estimates, Forms, quadratic};
use crate::options::Options;
use crate::problem::{Excitation, Problem, Surroundings};
use crate::single::{self, Estimated};
use crate::solution::{self, Probe, Solution};

/// A conductor's share of the energy is about one over its contrast, and that of a region that carries the
/// flux about one. This lies midway.
const CARRYING: f64 = 1e-3;
/// Beyond this [distortion](Contrasts::distortion), the limit would change the contrast between two conductors.
const MOST_DISTORTION: f64 = 1e-2;

/// What was found with some contrasts limited.
struct Limited<R, T> {
    found: R,
    /// On each region's `ε`.
    factors: Vec<T>,
    /// The relative error from those and from rounding.
    error: f64,
}

pub(crate) fn solve<'s, T: Scalar>(
    problem: &Problem<'s, T>,
    options: &Options,
    context: Context<'_>,
) -> Result<Solution<'s, T>, ControlError> {
    let Limited { found, factors, .. } = limited(
        problem,
        &Contrasts::new(problem),
        |problem| solution::solve(problem, options, context),
        |problem, solution| Ok(energy_shares(problem, solution)),
    )?;
    Ok(Solution { factors, ..found })
}

pub(crate) fn solve_with_estimates<'s, T: Scalar>(
    problem: &Problem<'s, T>,
    points: &[Point],
    options: &Options,
    context: Context<'_>,
) -> Result<Estimated<'s, T>, ControlError> {
    let shares = |scaled: &Problem<'s, T>, found: &Estimated<'s, T>| {
        let first = energy_shares(scaled, &found.solution);
        match problem.surroundings {
            Surroundings::Lattice { .. } => {
                lattice_shares([problem, scaled], first, options, context)
            }
            _ => Ok(first),
        }
    };
    let contrasts = Contrasts::new(problem);
    let Limited {
        mut found,
        factors,
        error,
    } = limited(
        problem,
        &contrasts,
        |problem| single::solve_with_estimates(problem, points, options, context),
        shares,
    )?;
    if error > 0.0 {
        let outputs = &mut found.outputs;
        raise_estimates(&mut outputs.estimates, error);
        for (index, probe) in Probe::locate(problem.space, points)?.iter().enumerate() {
            let region = problem.mesh().region(probe.cell);
            let (factor, estimates) = (factors[region], &mut outputs.estimates);
            if factor != T::one() {
                // The flux in a conductor does not depend on its ε.
                outputs.probes[index].1 = outputs.probes[index].1.map(|slope| slope * factor);
                estimates.scales[index][1] *= factor.abs();
                estimates.probes[index] += contrasts.distortion(region, &factors);
            }
        }
        found.probes.clone_from(&outputs.probes);
        found.estimates.clone_from(&outputs.estimates);
    }
    found.solution.factors = factors;
    Ok(found)
}

/// The problem that `solution` solves in place of this one.
pub(crate) fn as_solved<'a, 's, T: Scalar>(
    problem: &'a Problem<'s, T>,
    solution: &Solution<'_, T>,
) -> Cow<'a, Problem<'s, T>> {
    let is_limited = solution.factors.iter().any(|&factor| factor != T::one());
    (is_limited.then(|| problem.scaled(&solution.factors).ok()))
        .flatten()
        .map_or(Cow::Borrowed(problem), Cow::Owned)
}

/// Adds a relative `error` that no residual shows to each output's estimate.
pub(crate) fn raise_estimates(estimates: &mut Estimates, error: f64) {
    (estimates.polarizability.iter_mut())
        .chain(&mut estimates.emission)
        .chain(&mut estimates.effective)
        .chain(&mut estimates.scattering)
        .chain(&mut estimates.probes)
        .for_each(|estimate| *estimate += error);
}

/// Limits every contrast that may be. A region that then `shares` much of the energy is no mere
/// equipotential: it keeps its `ε`, and the problem is solved again.
fn limited<'s, T: Scalar, R>(
    problem: &Problem<'s, T>,
    contrasts: &Contrasts<'_, T>,
    solve: impl Fn(&Problem<'s, T>) -> Result<R, ControlError>,
    shares: impl Fn(&Problem<'s, T>, &R) -> Result<Vec<f64>, ControlError>,
) -> Result<Limited<R, T>, ControlError> {
    let (ones, mut kept) = (vec![T::one(); problem.media.len()], Vec::new());
    let limit = contrasts.limit();
    loop {
        let mut ratios = contrasts.of_regions(&ones, &kept);
        let (conductors, others): (Vec<usize>, Vec<usize>) = (0..ones.len())
            .filter(|&region| ratios[region] > limit)
            .partition(|region| !kept.contains(region) && contrasts.may_limit(*region));
        if let Some(&region) = others.iter().find(|&&region| ratios[region] > MOST) {
            return Err(refusal(problem, region, ratios[region]));
        }
        if conductors.is_empty() {
            return Ok(Limited {
                found: solve(problem)?,
                factors: ones,
                error: contrasts.rounding(&ratios),
            });
        }
        let mut factors = ones.clone();
        for &region in &conductors {
            factors[region] = limiting_factor(&problem.media[region], limit / ratios[region]);
            ratios[region] = limit;
        }
        let scaled = problem.scaled(&factors)?;
        let found = solve(&scaled)?;
        let shares = shares(&scaled, &found)?;
        // One at a time, those on walls first: each becomes ground for the others.
        let rank = |region: usize| (contrasts.has_wall(region), shares[region]);
        let unfit = (conductors.iter().copied())
            .filter(|&region| {
                shares[region] > CARRYING
                    || contrasts.distortion(region, &factors) > MOST_DISTORTION
            })
            .reduce(|a, b| if rank(b) > rank(a) { b } else { a });
        let Some(region) = unfit else {
            let share: f64 = conductors.iter().map(|&region| shares[region]).sum();
            return Ok(Limited {
                found,
                factors,
                error: share + contrasts.rounding(&ratios),
            });
        };
        kept.push(region);
    }
}

fn refusal<T: Scalar>(problem: &Problem<'_, T>, region: usize, contrast: f64) -> ControlError {
    let region = problem.mesh().region_names()[region].clone();
    ControlError::Contrast { region, contrast }
}

/// Each region's largest share among the axes of the `scaled` lattice, from those of the `first` axis.
///
/// A region that carries the flux along some axes only keeps its `ε`, whose rounding may swamp the others.
fn lattice_shares<T: Scalar>(
    [problem, scaled]: [&Problem<'_, T>; 2],
    first: Vec<f64>,
    options: &Options,
    context: Context<'_>,
) -> Result<Vec<f64>, ControlError> {
    let mut axes = vec![first];
    for axis in 1..problem.mesh().dimension() {
        let turned = Problem {
            surroundings: Surroundings::Lattice { axis },
            ..scaled.clone()
        };
        let solution = solution::solve(&turned, options, context.muted())?;
        axes.push(energy_shares(&turned, &solution));
    }
    let sizes = problem.media.iter().map(|medium| medium.magnitude);
    let least = sizes.clone().fold(f64::INFINITY, f64::min);
    let largest = |(region, size): (usize, f64)| {
        let shares = axes.iter().map(|shares| shares[region]);
        let carried = shares.clone().filter(|&share| share > CARRYING).count();
        if (1..axes.len()).contains(&carried) && size > MOST * least {
            return Err(refusal(problem, region, size / least));
        }
        Ok(shares.fold(0.0, f64::max))
    };
    sizes.enumerate().map(largest).collect()
}

/// Each region's `∫ |ε| |∇u|²` over the energy that the field's estimate is relative to.
fn energy_shares<T: Scalar>(problem: &Problem<'_, T>, solution: &Solution<'_, T>) -> Vec<f64> {
    // An emitter's potential is not among the unknowns, whose energy then says nothing. No wall feeds a conductor there.
    if let Surroundings::Open {
        excitation: Excitation::Emitter { .. },
        ..
    } = problem.surroundings
    {
        return vec![0.0; problem.media.len()];
    }
    let grams = Forms::of(problem, solution, &solution.patched_cells()).energies();
    let totals: Vec<f64> = grams.iter().map(|gram| gram[[0, 0]].re).collect();
    let whole: f64 = if solution.applied.is_some() {
        (grams.iter().zip(&totals))
            .map(|(gram, total)| total.min(quadratic(gram, &[Complex64::ONE; 2])))
            .sum()
    } else {
        totals.iter().sum()
    };
    (totals.iter())
        .map(|total| total / whole.max(f64::MIN_POSITIVE))
        .collect()
}
