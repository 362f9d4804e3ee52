//! Many solves that differ only by a factor on each region's `ε` and `c`, for about the price of one.

mod bases;
mod factors;
mod family;
mod functionals;
mod growth;
mod hot_spot;
mod induced;
mod interpolation;
mod linear;
mod losses;
mod patch_losses;
mod patches;
mod point;
mod pollution;
mod probes;
mod reactions;
mod readout;
mod residuals;
mod resonance;
mod scaling;
mod shared;
mod spectrum;
mod stationary;
mod tables;

use std::sync::atomic::{AtomicUsize, Ordering};

use signfem_mesh::Point;
use signfem_solvers::{Context, Observer};
use signfem_space::Scalar;

use crate::budget::each;
use crate::conductor::solve_with_estimates;
use crate::discrete::Discrete;
use crate::error::{ControlError, check_region_count};
use crate::options::Options;
use crate::problem::Problem;
use crate::solution::Probe;
pub(crate) use factors::Factors;
pub use point::SweepPoint;
pub(crate) use spectrum::spectrum;

/// Each point, or why it has no answer.
pub(crate) fn sweep<T: Scalar>(
    problem: &Problem<'_, T>,
    factors: &[Factors<T>],
    points: &[Point],
    options: &Options,
    context: Context<'_>,
) -> Result<Vec<Result<SweepPoint<T>, ControlError>>, ControlError> {
    (factors.iter())
        .try_for_each(|factors| check_region_count(problem.mesh(), factors.epsilon.len()))?;
    let probes = Probe::locate(problem.space, points)?;
    options.check()?;
    context.stage("assembling");
    let discrete = Discrete::new(problem)?;
    let usable: Vec<_> = factors
        .iter()
        .map(|point| point.usable(&discrete))
        .collect();
    let good: Vec<Factors<T>> = usable.iter().flatten().cloned().collect();
    let shared = shared::sweep(&discrete, &good, &probes, options, context)?;
    let (count, done) = (
        shared.iter().filter(|point| point.is_none()).count(),
        AtomicUsize::new(0),
    );
    if count > 0 {
        context.stage("solving point by point");
    }
    let complete = |(shared, factors): (Option<SweepPoint<T>>, &Factors<T>)| {
        shared.map(Ok).unwrap_or_else(|| {
            context.progress(done.fetch_add(1, Ordering::Relaxed), Some(count));
            solve_with_estimates(
                &factors.applied_to(problem)?,
                points,
                options,
                context.muted(),
            )
            .map(SweepPoint::of)
        })
    };
    let mut found = each(
        problem.space,
        shared.into_iter().zip(&good).collect(),
        complete,
    )
    .into_iter();
    let answer =
        |point: Result<_, _>| point.and_then(|_| found.next().expect("one for each usable point"));
    Ok(usable.into_iter().map(answer).collect())
}
