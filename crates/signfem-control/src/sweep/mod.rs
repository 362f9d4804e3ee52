//! Many solves that differ only by a factor on each region's `ε`, for about the price of one.

mod estimates;
mod factors;
mod family;
mod groups;
mod growth;
mod hot_spot;
mod outputs;
mod point;
mod pollution;
mod resonance;
mod shared;
mod state;

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use signfem_mesh::Point;
use signfem_space::Scalar;

use crate::answer::{Probe, examine};
use crate::budget::solves_side_by_side;
use crate::discrete::Discrete;
use crate::error::{ControlError, check_region_count};
use crate::options::{Observer, Options};
use crate::problem::Problem;
pub use point::SweepPoint;

/// Each point, or why it has no answer.
pub(crate) fn sweep<T: Scalar>(
    problem: &Problem<'_, T>,
    factors: &[Vec<T>],
    points: &[Point],
    options: &Options,
    observer: &dyn Observer,
) -> Result<Vec<Result<SweepPoint<T>, ControlError>>, ControlError> {
    (factors.iter()).try_for_each(|factors| check_region_count(problem.mesh(), factors.len()))?;
    let probes = Probe::locate(problem.space, points)?;
    options.check()?;
    observer.stage("assembling");
    let discrete = Discrete::new(problem)?;
    let usable: Vec<_> = factors
        .iter()
        .map(|point| factors::usable(&discrete, point))
        .collect();
    let good: Vec<Vec<T>> = usable.iter().flatten().cloned().collect();
    let shared = shared::sweep(&discrete, &good, &probes, options, observer)?;
    let (count, done) = (
        shared.iter().filter(|point| point.is_none()).count(),
        AtomicUsize::new(0),
    );
    if count > 0 {
        observer.stage("solving point by point");
    }
    let complete = |(shared, factors): (Option<SweepPoint<T>>, &Vec<T>)| {
        shared.map(Ok).unwrap_or_else(|| {
            observer.progress(done.fetch_add(1, Ordering::Relaxed), Some(count));
            solve_alone(&problem.scaled(factors)?, points, options)
        })
    };
    let found: Vec<_> = if solves_side_by_side(problem.space) {
        shared.into_par_iter().zip(&good).map(complete).collect()
    } else {
        shared.into_iter().zip(&good).map(complete).collect()
    };
    let mut found = found.into_iter();
    let answer =
        |point: Result<_, _>| point.and_then(|_| found.next().expect("one for each usable point"));
    Ok(usable.into_iter().map(answer).collect())
}

fn solve_alone<T: Scalar>(
    problem: &Problem<'_, T>,
    points: &[Point],
    options: &Options,
) -> Result<SweepPoint<T>, ControlError> {
    let found = examine(problem, points, options, &())?;
    let (space, mesh) = (problem.space, problem.mesh());
    let merged = || {
        let (mut merged, by_region) = (
            vec![T::zero(); space.node_count()],
            found.solution.by_region(),
        );
        for cell in 0..mesh.cell_count() {
            (space.cell_nodes(cell).iter()).for_each(|&node| {
                merged[node as usize] = by_region[mesh.region(cell)][node as usize]
            });
        }
        (merged.into(), vec![1.0.into()])
    };
    Ok(SweepPoint {
        functions: mesh.is_revolved().then(merged),
        emission: found.emission,
        effective: found.effective,
        probes: found.probes,
        polarizability: found.response.map(|response| response.polarizability),
        response: found.response,
        estimates: found.estimates,
        unknowns: found.solution.statistics.unknowns,
        converged: found.solution.statistics.converged,
        factorised_once: false,
        warnings: found.solution.warnings,
    })
}
