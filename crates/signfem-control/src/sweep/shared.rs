//! Which points of a sweep can share their matrices and a reduced basis.

use signfem_mesh::Facet;
use signfem_solvers::Context;
use signfem_space::Scalar;

use super::bases::Bases;
use super::factors::Factors;
use super::point::SweepPoint;
use super::reactions::Reactions;
use crate::conductor::{Contrasts, raise_estimates};
use crate::discrete::Discrete;
use crate::error::ControlError;
use crate::options::{Method, Options};
use crate::problem::{Condition, Surroundings};
use crate::solution::Probe;

/// `None` for each point that has to be solved by itself.
pub(super) fn sweep<T: Scalar>(
    discrete: &Discrete<'_, T>,
    factors: &[Factors<T>],
    probes: &[Probe],
    options: &Options,
    context: Context<'_>,
) -> Result<Vec<Option<SweepPoint<T>>>, ControlError> {
    let (contrasts, reactions) = (Contrasts::new(discrete.problem), Reactions::of(discrete));
    let rounding = |point: &Factors<T>| {
        (contrasts.rounding_on_basis(&point.epsilon))
            .filter(|_| reactions.iter().all(|reactions| reactions.allow(point)))
    };
    let roundings: Vec<Option<f64>> = factors.iter().map(rounding).collect();
    let moderate: Vec<Factors<T>> = (factors.iter().zip(&roundings))
        .filter_map(|(point, rounding)| rounding.map(|_| point.clone()))
        .collect();
    let bases = Bases {
        discrete,
        reactions,
        probes,
        options,
        context,
    };
    let mut found = match over_host(discrete, moderate) {
        Some(factors) if can_share(discrete, &factors, options) => bases.sweep(&factors)?,
        _ => Vec::new(),
    }
    .into_iter();
    let answer = |rounding: Option<f64>| {
        let (rounding, mut point) = (rounding?, found.next()??);
        raise_estimates(&mut point.estimates, rounding);
        raise_estimates(&mut point.outputs.estimates, rounding);
        Some(point)
    };
    Ok(roundings.into_iter().map(answer).collect())
}

/// The flux into a substrate follows the host's `ε`, and stays fixed once all factors are divided by the
/// host's. `None` where that would change the problem.
fn over_host<T: Scalar>(
    discrete: &Discrete<'_, T>,
    factors: Vec<Factors<T>>,
) -> Option<Vec<Factors<T>>> {
    let Some(applied) = discrete
        .applied()
        .filter(|applied| applied.background.enters_substrate())
    else {
        return Some(factors);
    };
    let is_free = !discrete.problem.has_sources();
    let divided = |mut point: Factors<T>| {
        let host = point.epsilon[discrete.problem.mesh().region(applied.host)];
        (point.epsilon.iter_mut()).for_each(|factor| *factor /= host);
        (host == T::one() || (is_free && host == T::real(host.abs()))).then_some(point)
    };
    factors.into_iter().map(divided).collect()
}

fn can_share<T: Scalar>(
    discrete: &Discrete<'_, T>,
    factors: &[Factors<T>],
    options: &Options,
) -> bool {
    let changes = |region: usize| {
        factors
            .iter()
            .any(|point| point.epsilon[region] != T::one())
    };
    let is_fed = |&facet: &Facet| {
        discrete
            .boundary
            .condition(facet)
            .is_some_and(Condition::may_feed)
    };
    let is_lattice = matches!(discrete.problem.surroundings, Surroundings::Lattice { .. });
    let has_fed_holes = is_lattice && discrete.border.iter().any(is_fed);
    !factors.is_empty()
        && !matches!(options.method, Method::Tikhonov { .. })
        && discrete.has_diffusion_phases()
        && !has_fed_holes
        && !(0..discrete.problem.media.len())
            .any(|region| changes(region) && discrete.has_own_robin_term(region))
        && (discrete.exterior.is_none() || discrete.given.iter().all(T::is_zero))
}
