//! From a problem to its solution.

use signfem_space::Scalar;

use super::solution::Solution;
use crate::budget::{check_memory, matrix_bytes};
use crate::discrete::{Discrete, Interface};
use crate::error::ControlError;
use crate::method::{Found, Statistics, choose_control_side, run};
use crate::options::{Method, Observer, Options, Solver};
use crate::problem::Problem;
use crate::warning::Warning;

pub(crate) fn solve<'s, T: Scalar>(
    problem: &Problem<'s, T>,
    options: &Options,
    observer: &dyn Observer,
) -> Result<Solution<'s, T>, ControlError> {
    let (space, sides) = (problem.space, problem.sides());
    check_memory(options, matrix_bytes(space))?;
    observer.stage("factorising");
    let discrete = Discrete::new(problem)?;
    let interface = Interface::new(&discrete, &sides);
    let control_side = options
        .control_side
        .unwrap_or_else(|| choose_control_side(&discrete));
    let Found {
        outcome,
        mut values,
        control,
    } = run(&discrete, &interface, control_side, options, observer)?;
    if !values.iter().flatten().all(|value| value.is_finite()) {
        return Err(ControlError::Singular);
    }
    discrete
        .floating
        .iter()
        .for_each(|component| component.remove_mean(space, &sides, &mut values));

    let mut warnings: Vec<Warning> = discrete
        .floating
        .iter()
        .filter_map(|component| component.warning())
        .take(1)
        .collect();
    warnings.extend(outcome.warning(options.method));
    warnings.extend(
        (options.solver == Solver::Direct && outcome.statistics.solver != Solver::Direct)
            .then_some(Warning::Iterated),
    );
    let statistics = Statistics {
        unknowns: discrete.fixed.iter().filter(|&&fixed| !fixed).count() + discrete.floating.len(),
        interface_unknowns: interface.nodes.len(),
        control_side: (options.method != Method::Galerkin && !interface.nodes.is_empty())
            .then_some(control_side),
        ..outcome.statistics
    };
    Ok(Solution {
        space,
        sides,
        values,
        control,
        jump_energy: outcome.jump_energy,
        statistics,
        warnings,
    })
}
