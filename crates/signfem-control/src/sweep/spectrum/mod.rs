//! The spectrum of a wire in a wave, on a basis from a few factors.
//!
//! The materials' loss stands in for the damping. A point with next to none across Σ is solved alone, with its
//! damping and its search for resonances.

mod basis_error;
mod growth;
mod incident;
mod layers;
mod members;
mod readout;
mod residual;
mod rows;
mod system;

use signfem_mesh::Point;
use signfem_solvers::Context;
use signfem_space::Scalar;

use super::point::SweepPoint;
use crate::budget::each;
use crate::conductor::solve_with_estimates;
use crate::error::{ControlError, check_region_count};
use crate::options::{Method, Options};
use crate::problem::{Light, Problem, Surroundings};
use crate::solution::Probe;

/// Each point, or why it has no answer.
pub(crate) fn spectrum<T: Scalar>(
    problem: &Problem<'_, T>,
    lights: &[Light<T>],
    points: &[Point],
    options: &Options,
    context: Context<'_>,
) -> Result<Vec<Result<SweepPoint<T>, ControlError>>, ControlError> {
    let Surroundings::Wave(wave) = problem.surroundings else {
        return Err(ControlError::Unsupported("a spectrum needs a wave"));
    };
    (lights.iter())
        .try_for_each(|light| check_region_count(problem.mesh(), light.factors.len()))?;
    options.check()?;
    let probes = Probe::locate(problem.space, points)?;
    let mut found = vec![None; lights.len()];
    if problem.patches.is_empty() && !matches!(options.method, Method::Tikhonov { .. }) {
        let members = members::members(problem, wave, lights).unwrap_or_default();
        // Where the basis does not fit or a factor fails, a single solve has other routes, and its own refusals.
        let served = growth::serve(problem, &members, &probes, options.sufficient, context);
        for (member, point) in members.iter().zip(served.unwrap_or_default()) {
            found[member.light] = point;
        }
    }
    let complete = |(found, light): (Option<_>, &Light<T>)| {
        found.map(Ok).unwrap_or_else(|| {
            let problem = problem.in_light(wave, light)?;
            solve_with_estimates(&problem, points, options, context.muted()).map(SweepPoint::of)
        })
    };
    let all = found.into_iter().zip(lights).collect();
    Ok(each(problem.space, all, complete))
}
