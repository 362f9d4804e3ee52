//! From a problem to its solution.

use std::sync::Arc;

use signfem_assembly::Integration;
use signfem_solvers::Context;
use signfem_space::{Scalar, Space};

use super::function::Solution;
use crate::budget::matrix_bytes;
use crate::corner::{CornerElement, CornerField, CornerFields};
use crate::discrete::{Applied, Discrete, InfiniteField, Interface};
use crate::error::ControlError;
use crate::method::{NodalSolution, Resolvent, Statistics, choose_control_side, run};
use crate::options::{Method, Options, Solver};
use crate::problem::{Problem, Side};
use crate::warning::Warning;

pub(crate) fn solve<'s, T: Scalar>(
    problem: &Problem<'s, T>,
    options: &Options,
    context: Context<'_>,
) -> Result<Solution<'s, T>, ControlError> {
    solve_and(problem, Vec::new(), options, context, |solution, _| {
        Ok(solution)
    })
}

/// Hands the solution to `then` while the factors still stand. `corners` are the elements, if they are known.
pub(crate) fn solve_and<'s, T: Scalar, R>(
    problem: &Problem<'s, T>,
    corners: Vec<Arc<CornerElement>>,
    options: &Options,
    context: Context<'_>,
    then: impl FnOnce(Solution<'s, T>, Option<Resolvent<'_>>) -> Result<R, ControlError>,
) -> Result<R, ControlError> {
    options.check()?;
    context.check_memory(matrix_bytes(problem.space))?;
    let discrete = Discrete::with_corners(problem, corners)?;
    if matches!(options.method, Method::Tikhonov { .. }) && discrete.has_further_terms() {
        return Err(ControlError::Unsupported(
            "the method `tikhonov` cannot be used with corner elements, a periodic mesh, a reaction or a wave",
        ));
    }
    let is_plain = |applied: &Applied| !applied.background.excitation.has_background();
    if matches!(options.method, Method::Tikhonov { .. }) && !discrete.applied().is_none_or(is_plain)
    {
        return Err(ControlError::Unsupported(
            "the method `tikhonov` cannot be used with a substrate or an emitter",
        ));
    }
    let interface = Interface::new(&discrete);
    let control_side = options
        .control_side
        .unwrap_or_else(|| choose_control_side(&discrete));
    run(
        &discrete,
        &interface,
        control_side,
        options,
        context,
        |nodal, resolvent| {
            then(
                solution(
                    problem.space,
                    &discrete,
                    &interface,
                    control_side,
                    options,
                    nodal,
                )?,
                resolvent,
            )
        },
    )?
}

fn solution<'s, T: Scalar>(
    space: &'s Space<'s>,
    discrete: &Discrete<'_, T>,
    interface: &Interface,
    control_side: Side,
    options: &Options,
    NodalSolution {
        solved,
        mut values,
        control,
    }: NodalSolution<T>,
) -> Result<Solution<'s, T>, ControlError> {
    let sides = discrete.problem.sides();
    if !values.iter().flatten().all(|value| value.is_finite()) {
        return Err(ControlError::Singular);
    }
    let infinite = (discrete.exterior.as_ref())
        .and_then(|exterior| InfiniteField::new(exterior, &sides, &values));
    values
        .iter_mut()
        .for_each(|values| values.truncate(space.node_count()));
    let corners = |values: &[T]| {
        let field = |element| CornerField::new(element, |node| values[node as usize]);
        CornerFields(discrete.corners.iter().map(field).collect())
    };
    if !discrete.floating.is_empty() {
        let beyond: Vec<_> = (corners(&values[0]).0.iter())
            .map(|field| beyond_nodes(space, field, &values[0]))
            .collect();
        (discrete.floating.iter())
            .for_each(|component| component.remove_mean(space, &sides, &beyond, &mut values));
    }

    let mut warnings: Vec<Warning> = discrete.warnings().collect();
    warnings.extend(solved.warnings(options.method));
    warnings.extend(
        (options.solver == Solver::Direct && solved.statistics.solver != Solver::Direct)
            .then_some(Warning::Iterated),
    );
    let statistics = Statistics {
        unknowns: discrete.unknowns(),
        interface_unknowns: interface.nodes.len(),
        control_side: (options.method != Method::Galerkin && !interface.nodes.is_empty())
            .then_some(control_side),
        ..solved.statistics
    };
    Ok(Solution {
        space,
        sides,
        corners: corners(&values[0]),
        values,
        control,
        jump_energy: solved.jump_energy,
        reaction: solved.leftover.reaction,
        discarded: solved.leftover.discarded,
        factors: Vec::new(),
        applied: discrete.applied().cloned(),
        infinite: infinite.map(Arc::new),
        truncation: discrete.truncation(),
        radiation: discrete.radiation.clone(),
        statistics,
        warnings,
    })
}

/// A cell of a corner element, and what its integral exceeds that of the nodes' function by.
fn beyond_nodes<T: Scalar>(space: &Space<'_>, field: &CornerField, values: &[T]) -> (u32, T) {
    let cells: Vec<u32> = field.element.cells.iter().map(|member| member.0).collect();
    let runs = Integration::new(space, space.degree()).fold(&cells, T::zero, |sum, sample| {
        (0..sample.count()).for_each(|q| *sum -= sample.value_of(q, values) * sample.weight(q));
    });
    let mut sum: T = runs.into_iter().sum();
    field.integrate(|station, weight| sum += T::from_complex(station.value) * weight);
    (cells[0], sum)
}
