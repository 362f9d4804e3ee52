//! The solves that the outputs and their estimates take.

use std::time::Instant;

use signfem_mesh::Point;
use signfem_solvers::{Context, Observer};
use signfem_space::Scalar;

use super::estimated::Estimated;
use super::sampling::Sampling;
use crate::error::ControlError;
use crate::options::{Method, Options};
use crate::problem::{Problem, Surroundings};
use crate::solution::{Probe, solve_and};

pub(crate) fn solve_with_estimates<'s, T: Scalar>(
    problem: &Problem<'s, T>,
    points: &[Point],
    options: &Options,
    context: Context<'_>,
) -> Result<Estimated<'s, T>, ControlError> {
    let start = Instant::now();
    let probes = Probe::locate(problem.space, points)?;
    let locating = start.elapsed();
    let mut first = solve_and(
        problem,
        Vec::new(),
        options,
        context,
        |solution, resolvent| {
            context.stage("estimating the error");
            Ok(Sampling::new(problem, solution, resolvent, &probes))
        },
    )?;
    let along = |axis: usize| {
        let turned = Problem {
            surroundings: Surroundings::Lattice { axis },
            ..problem.clone()
        };
        let corners = (first.solution.corners.0.iter()).map(|field| field.element.clone());
        solve_and(
            &turned,
            corners.collect(),
            options,
            context,
            |solution, _| Ok(Sampling::new(&turned, solution, None, &[])),
        )
    };
    let others = match problem.surroundings {
        Surroundings::Lattice { .. } => (1..problem.mesh().dimension())
            .map(along)
            .collect::<Result<_, _>>()?,
        _ => Vec::new(),
    };
    // Tikhonov's bias shows only beside the default's answer.
    let (start, has_outputs) = (Instant::now(), first.host.is_some() || !probes.is_empty());
    let unbiased = if first.solution.control.is_some() && has_outputs {
        let options = Options {
            method: Method::Residual,
            ..options.clone()
        };
        Some(solve_with_estimates(problem, points, &options, context.muted())?.outputs)
    } else {
        None
    };
    first.elapsed += locating + start.elapsed();
    Ok(Estimated::new(
        problem,
        &probes,
        first,
        others,
        unbiased.as_ref(),
    ))
}
