//! Many solves that differ only by a factor on each region's `ε`, for about the price of one.

mod modal;
mod outputs;
mod point;

use signfem_mesh::Point;
use signfem_space::Scalar;

use crate::answer::{host, response, solve};
use crate::budget::{DenseStage, dense_bytes, dense_is_cheaper};
use crate::discrete::{Discrete, Interface};
use crate::error::{ControlError, check_region_count};
use crate::method::solve_dense;
use crate::options::{Method, Observer, Options};
use crate::problem::{Problem, ROUNDING};
use crate::reduction::{Dense, Skeleton};
pub use point::SweepPoint;
use point::Traces;

pub(crate) fn sweep<T: Scalar>(
    problem: &Problem<'_, T>,
    factors: &[Vec<T>],
    probes: &[Point],
    options: &Options,
    observer: &dyn Observer,
) -> Result<Vec<SweepPoint<T>>, ControlError> {
    factors
        .iter()
        .try_for_each(|factors| check_region_count(problem.mesh(), factors.len()))?;
    let places = probes
        .iter()
        .map(|&probe| problem.mesh().locate(probe))
        .collect::<Option<Vec<_>>>();
    let places = places.ok_or(ControlError::Unsupported("a probe lies outside the domain"))?;
    observer.stage("factorising");
    let discrete = Discrete::new(problem)?;
    let parts = Skeleton::partition(&discrete, |a, b| {
        factors
            .iter()
            .all(|point| (point[a] - point[b]).abs() <= ROUNDING * point[a].abs())
    });
    let shared = discrete.shared_nodes(&parts).len();
    if !(can_share_factorisations(problem, &discrete, factors, options)
        && dense_is_cheaper(problem.space, shared, factors.len().div_ceil(8)))
    {
        return sweep_by_solves(problem, factors, probes, options, observer);
    }

    let skeleton = Skeleton::new(
        &discrete,
        parts,
        options,
        dense_bytes::<T>(shared, DenseStage::Sweep),
    )?;
    let leaders: Vec<usize> = (0..skeleton.parts.len())
        .filter_map(|part| {
            skeleton
                .part_of_region
                .iter()
                .position(|&other| other == part)
        })
        .collect();
    let factors: Vec<Vec<T>> = factors
        .iter()
        .map(|point| leaders.iter().map(|&region| point[region]).collect())
        .collect();
    observer.stage("sweeping");
    let mut known = if skeleton.parts.len() == 2 {
        modal::sweep(&skeleton, &factors, options.method, observer)?
    } else {
        Vec::new()
    }
    .into_iter();
    let mut traces = Vec::new();
    for point in &factors {
        traces.push(match known.next().filter(|traces| traces.converged) {
            Some(traces) => traces,
            None => {
                observer.progress(traces.len(), Some(factors.len()));
                dense_point(&skeleton, point, options)?
            }
        });
    }
    outputs::measure(&skeleton, &factors, &traces, &places)
}

fn can_share_factorisations<T: Scalar>(
    problem: &Problem<'_, T>,
    discrete: &Discrete<'_, T>,
    factors: &[Vec<T>],
    options: &Options,
) -> bool {
    let changes = |region: usize| factors.iter().any(|point| point[region] != T::one());
    // A factor of zero is left for the single solve to refuse.
    factors
        .iter()
        .flatten()
        .all(|factor| factor.is_finite() && !factor.is_zero())
        && !matches!(options.method, Method::Tikhonov { .. })
        && discrete.has_phases()
        && discrete.floating.is_empty()
        && !(0..problem.media.len())
            .any(|region| changes(region) && discrete.has_own_robin_term(region))
        && (host(problem).is_none() || discrete.given.iter().all(T::is_zero))
}

fn sweep_by_solves<T: Scalar>(
    problem: &Problem<'_, T>,
    factors: &[Vec<T>],
    probes: &[Point],
    options: &Options,
    observer: &dyn Observer,
) -> Result<Vec<SweepPoint<T>>, ControlError> {
    observer.stage("sweeping");
    let solve_point = |(done, point): (usize, &Vec<T>)| {
        observer.progress(done, Some(factors.len()));
        let problem = problem.scaled(point)?;
        let solution = solve(&problem, options, &())?;
        Ok(SweepPoint {
            probes: probes
                .iter()
                .filter_map(|&probe| solution.evaluate(probe))
                .collect(),
            polarizability: response(&problem, &solution).map(|response| response.polarizability),
            converged: solution.statistics.converged,
            factorised_once: false,
            warnings: solution.warnings,
        })
    };
    factors.iter().enumerate().map(solve_point).collect()
}

/// One point by dense algebra on the skeleton.
fn dense_point<T: Scalar>(
    skeleton: &Skeleton<'_, T>,
    factors: &[T],
    options: &Options,
) -> Result<Traces<T>, ControlError> {
    let sides = skeleton.sides(factors);
    let interface = Interface::new(skeleton.discrete, &skeleton.by_region(&sides));
    let outcome = solve_dense(
        &Dense::new(skeleton, factors.to_vec())?,
        &interface,
        options,
        &(),
    )?;
    Ok(Traces {
        by_part: sides
            .iter()
            .map(|&side| outcome.traces[side as usize].clone())
            .collect(),
        converged: outcome.statistics.converged,
        warning: outcome.warning(options.method),
    })
}
