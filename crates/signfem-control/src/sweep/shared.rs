//! A sweep whose points share their matrices and a reduced basis.

use num_complex::Complex64;
use signfem_mesh::Facet;
use signfem_solvers::reduced::groups;
use signfem_solvers::{Context, Observer};
use signfem_space::Scalar;

use super::growth::Growth;
use super::point::SweepPoint;
use super::readout::Readout;
use super::resonance::start_basis;
use super::scaling::Scaling;
use crate::conductor::{Contrasts, raise_estimates};
use crate::discrete::{Discrete, Host};
use crate::error::ControlError;
use crate::method::Strength;
use crate::options::{Method, Options};
use crate::outputs::Emitter;
use crate::problem::{ROUNDING, Side};
use crate::reduction::{Affine, Projection, Skeleton};
use crate::solution::Probe;

/// The most passes over the mesh for the estimates.
const MOST_PASSES: usize = 6;

/// `None` for each point that has to be solved by itself.
pub(super) fn sweep<T: Scalar>(
    discrete: &Discrete<'_, T>,
    factors: &[Vec<T>],
    probes: &[Probe],
    options: &Options,
    context: Context<'_>,
) -> Result<Vec<Option<SweepPoint<T>>>, ControlError> {
    let contrasts = Contrasts::new(discrete.problem);
    let roundings: Vec<Option<f64>> = (factors.iter())
        .map(|point| contrasts.rounding_on_basis(point))
        .collect();
    let moderate: Vec<Vec<T>> = (factors.iter().zip(&roundings))
        .filter_map(|(point, rounding)| rounding.map(|_| point.clone()))
        .collect();
    let mut found = on_bases(discrete, &moderate, probes, options, context)?.into_iter();
    let answer = |rounding: Option<f64>| {
        let (rounding, mut point) = (rounding?, found.next()??);
        raise_estimates(&mut point.estimates, rounding);
        raise_estimates(&mut point.outputs.estimates, rounding);
        Some(point)
    };
    Ok(roundings.into_iter().map(answer).collect())
}

/// The same for points of moderate contrasts.
fn on_bases<T: Scalar>(
    discrete: &Discrete<'_, T>,
    factors: &[Vec<T>],
    probes: &[Probe],
    options: &Options,
    context: Context<'_>,
) -> Result<Vec<Option<SweepPoint<T>>>, ControlError> {
    let mut answers = vec![None; factors.len()];
    if factors.is_empty() || !can_share(discrete, factors, options) {
        return Ok(answers);
    }
    let Some(factors) = &over_host(discrete, factors) else {
        return Ok(answers);
    };
    let parts = Skeleton::partition(discrete, |a, b| {
        discrete.is_substrate(a) == discrete.is_substrate(b)
            && (factors.iter())
                .all(|point| (point[a] - point[b]).abs() <= ROUNDING * point[a].abs())
    });
    let neighbours = discrete.neighbours();
    let affine = Affine::new(discrete, parts, &interface(discrete, &neighbours, factors))?;
    let by_part = |point: usize| {
        let mut of_parts = vec![T::one(); affine.phases.len()];
        (affine.part_of_region.iter().zip(&factors[point]))
            .for_each(|(&part, &factor)| of_parts[part] = factor);
        of_parts
    };
    let scales: Vec<Vec<Complex64>> = (0..factors.len())
        .map(|point| {
            by_part(point)
                .into_iter()
                .zip(&affine.phases)
                .map(|(factor, phase)| phase * factor.into())
                .collect()
        })
        .collect();
    let host = discrete
        .applied()
        .and_then(|applied| Host::of(discrete.problem, applied));
    let emitter = discrete
        .applied()
        .and_then(|applied| Emitter::of(discrete.problem, applied));

    for group in groups(&scales) {
        context.stage("preparing the solver");
        let scaling = |&point: &usize| Scaling {
            factors: by_part(point),
            scales: scales[point].clone(),
            strength: Strength::new(discrete, &neighbours, &factors[point]),
        };
        let projection = Projection::new(&affine, group.sizes(), options, context)?;
        let mut growth = Growth::new(
            projection,
            group.points.iter().map(scaling).collect(),
            options.economical,
        );
        let newest_at_start = start_basis(&mut growth, options.method)?;
        // In a wide host, the applied potential is nearly all of the solution.
        growth
            .projection
            .extend(discrete.applied_potential(&affine.numbering))?;
        let readout = Readout {
            host: host.as_ref(),
            emitter: emitter.as_ref(),
            probes,
            newest_at_start,
            method: options.method,
        };
        for pass in 1..=MOST_PASSES {
            context.stage("building the reduced basis");
            growth.grow(context)?;
            context.stage("estimating the errors");
            let points = readout.points(&mut growth)?;
            let is_done = points.iter().all(|point| point.converged);
            if is_done || growth.is_full() || pass == MOST_PASSES {
                (group.points.iter().zip(points))
                    .for_each(|(&index, point)| answers[index] = point.converged.then_some(point));
                break;
            }
        }
    }
    Ok(answers)
}

/// The flux into a substrate follows the host's `ε`, and stays fixed once all factors are divided by the
/// host's. `None` where that would change the problem.
fn over_host<T: Scalar>(discrete: &Discrete<'_, T>, factors: &[Vec<T>]) -> Option<Vec<Vec<T>>> {
    let Some(applied) = discrete
        .applied()
        .filter(|applied| applied.background.enters_substrate())
    else {
        return Some(factors.to_vec());
    };
    let is_free = !discrete.problem.has_sources();
    let divided = |point: &Vec<T>| {
        let host = point[discrete.problem.mesh().region(applied.host)];
        (host == T::one() || (is_free && host == T::real(host.abs())))
            .then(|| point.iter().map(|&factor| factor / host).collect())
    };
    factors.iter().map(divided).collect()
}

fn can_share<T: Scalar>(discrete: &Discrete<'_, T>, factors: &[Vec<T>], options: &Options) -> bool {
    let changes = |region: usize| factors.iter().any(|point| point[region] != T::one());
    !matches!(options.method, Method::Tikhonov { .. })
        && discrete.has_phases()
        && discrete.floating.is_empty()
        && !(0..discrete.problem.media.len())
            .any(|region| changes(region) && discrete.has_own_robin_term(region))
        && (discrete.exterior.is_none() || discrete.given.iter().all(T::is_zero))
}

/// The facets across which `ε` changes sign at some point of the sweep.
fn interface<T: Scalar>(
    discrete: &Discrete<'_, T>,
    neighbours: &[[usize; 2]],
    factors: &[Vec<T>],
) -> Vec<Facet> {
    let (mesh, media) = (discrete.problem.mesh(), &discrete.problem.media);
    let side = |point: &[T], region: usize| Side::of(media[region].least_lossy * point[region]);
    let opposed: Vec<[usize; 2]> = (neighbours.iter().copied())
        .filter(|&[a, b]| factors.iter().any(|point| side(point, a) != side(point, b)))
        .collect();
    let is_opposed = |&facet: &Facet| {
        let regions = |other: Facet| [facet, other].map(|facet| mesh.region(facet.cell as usize));
        mesh.neighbour(facet)
            .is_some_and(|other| opposed.binary_search(&regions(other)).is_ok())
    };
    discrete.border.iter().copied().filter(is_opposed).collect()
}
