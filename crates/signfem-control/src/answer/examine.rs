//! The solves that an examination takes.

use std::time::Instant;

use signfem_mesh::Point;
use signfem_space::Scalar;

use super::effective::homogenise;
use super::examination::{Examination, read};
use super::probe::Probe;
use super::solve::solve_and;
use crate::error::ControlError;
use crate::options::{Method, Observer, Options};
use crate::problem::{Problem, Surroundings};

pub(crate) fn examine<'s, T: Scalar>(
    problem: &Problem<'s, T>,
    points: &[Point],
    options: &Options,
    observer: &dyn Observer,
) -> Result<Examination<'s, T>, ControlError> {
    let start = Instant::now();
    let probes = Probe::locate(problem.space, points)?;
    let locating = start.elapsed();
    let mut examination = solve_and(
        problem,
        Vec::new(),
        options,
        observer,
        |solution, resolvent| {
            observer.stage("estimating the error");
            Ok(read(problem, solution, resolvent, &probes))
        },
    )?;
    examination.estimating += locating;
    if matches!(problem.surroundings, Surroundings::Lattice { .. }) {
        let along = |axis: usize| {
            let turned = Problem {
                surroundings: Surroundings::Lattice { axis },
                ..problem.clone()
            };
            let corners =
                (examination.solution.corners.0.iter()).map(|field| field.element.clone());
            solve_and(
                &turned,
                corners.collect(),
                options,
                observer,
                |solution, _| Ok(read(&turned, solution, None, &[])),
            )
        };
        let others: Vec<_> = (1..problem.mesh().dimension())
            .map(along)
            .collect::<Result<_, _>>()?;
        homogenise(problem, &mut examination, &others);
    }
    let has_outputs = examination.response.is_some() || !probes.is_empty();
    if examination.solution.control.is_some() && has_outputs {
        let (start, options) = (
            Instant::now(),
            Options {
                method: Method::Residual,
                ..options.clone()
            },
        );
        examination.compare_with(&examine(problem, points, &options, &())?);
        examination.estimating += start.elapsed();
    }
    Ok(examination)
}
