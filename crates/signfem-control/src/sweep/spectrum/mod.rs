//! The spectrum of a wire in a wave, on a basis from a few factors.
//!
//! The materials' loss stands in for the damping. A point with next to none across Σ is solved alone, with its
//! damping and its search for resonances.

mod basis_error;
mod blur;
mod corners;
mod growth;
mod incident;
mod layers;
mod members;
mod readout;
mod residual;
mod rows;
mod system;

use signfem_mesh::Point;
use signfem_solvers::{Context, SolverError};
use signfem_space::Scalar;

use self::corners::Corners;
use self::members::{Member, members};
use super::interpolation::{Served, first_tolerance, interpolated};
use super::point::SweepPoint;
use crate::budget::each;
use crate::conductor::solve_with_estimates;
use crate::corner::{Blend, Interpolant};
use crate::discrete::Discrete;
use crate::error::{ControlError, check_region_count};
use crate::options::{Method, Options};
use crate::problem::{Light, Problem, Surroundings, Wave};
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
    if !matches!(options.method, Method::Tikhonov { .. }) {
        // Where the basis does not fit or a factor fails, a single solve has other routes, and its own refusals.
        let served = shared(problem, (wave, lights), &probes, options, context);
        (served.into_iter().flatten()).for_each(|(light, point)| found[light] = point);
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

/// The points that may share a basis, each with its answer if that serves it.
fn shared<T: Scalar>(
    problem: &Problem<'_, T>,
    (wave, lights): (Wave, &[Light<T>]),
    probes: &[Probe],
    options: &Options,
    context: Context<'_>,
) -> Option<Vec<(usize, Option<SweepPoint<T>>)>> {
    let serve = |members: &[Member<T>], corners: Option<&Corners<'_, T>>| {
        growth::serve(
            problem,
            (members, corners),
            probes,
            options.sufficient,
            context,
        )
    };
    if problem.patches.is_empty() {
        let members = members(problem, (wave, &[]), lights)?;
        let served = members.iter().zip(serve(&members, None).ok()?);
        let answer = |(member, served): (&Member<T>, _)| match served {
            Served::Answer(point, _) => (member.light, Some(point)),
            _ => (member.light, None),
        };
        return Some(served.map(answer).collect());
    }
    let discrete = Discrete::new(problem).ok()?;
    let members = members(problem, (wave, &discrete.corners), lights)?;
    let blended = |open: &[usize], interpolant: Option<&Interpolant>, tolerance: f64| {
        let Interpolant {
            samples, blends, ..
        } = interpolant.expect("there are corners");
        let with_blend = |(&index, blend): (&usize, &Option<Blend>)| {
            let blend = Some(blend.clone()?);
            Some(Member {
                blend,
                ..members[index].clone()
            })
        };
        let members = Vec::from_iter(open.iter().zip(blends).filter_map(with_blend));
        let corners = Corners {
            discrete: &discrete,
            samples,
            tolerance,
        };
        let mut served = serve(&members, Some(&corners))?.into_iter();
        let next = |blend: &Option<Blend>| {
            let served = blend.as_ref().and_then(|_| served.next());
            served.unwrap_or(Served::Unblended)
        };
        Ok::<_, SolverError>(blends.iter().map(next).collect())
    };
    let points = Vec::from_iter(members.iter().map(|member| &member.factors[0][..]));
    let tolerance = first_tolerance(&discrete, options, context);
    let answers = interpolated(&discrete, &points, tolerance, context, blended).ok()?;
    Some(
        members
            .iter()
            .map(|member| member.light)
            .zip(answers)
            .collect(),
    )
}
