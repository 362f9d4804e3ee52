//! The default method by COCG with multigrid.

use num_complex::Complex64;
use signfem_solvers::krylov::Iterate;
use signfem_solvers::{Context, Observer};
use signfem_space::Scalar;

use super::damping::{Damping, ECONOMICAL_ACCURACY, Goal};
use super::strength::Strength;
use super::system::WholeSystem;
use super::whole::{seek_resonance, unsolved};
use crate::discrete::Interface;
use crate::discrete::blocks::{Block, complex};
use crate::error::ControlError;
use crate::method::solved::SystemSolution;
use crate::method::statistics::Algorithm;
use crate::reduction::{STABLE, Whole};
use crate::stability::{FAR, RESOLVED};

/// After so many steps, the eigenvalues of a Krylov space cost more than the search that they might spare.
const MOST_RITZ_VALUES: usize = 250;

/// The damped system by multigrid, in at most `limit` iterations.
///
/// Only exact solves could tell that Galerkin's method is stable, so this one is always damped. Resonances
/// are sought only if the iteration has met a small eigenvalue.
pub(crate) fn solve_by_multigrid<'s, T: Scalar>(
    whole: &'s Whole<'s, T>,
    interface: &Interface,
    limit: usize,
    context: Context<'_>,
) -> Result<(SystemSolution<T>, WholeSystem<'s, T>), ControlError> {
    let (near, strength) = (whole.neighbourhood(interface), Strength::of(whole.discrete));
    context.stage("iterating with multigrid");
    let damping = Damping::new(&near, strength);
    let mut system = WholeSystem::new(whole);
    let solve = |guess: Block, beta: f64| {
        let goal = Goal {
            accuracy: ECONOMICAL_ACCURACY * beta.min(STABLE),
            limit,
            context,
        };
        system.iterate((&near, &damping), guess, goal)
    };
    // In a wide host, the applied potential is nearly all of the solution.
    let mut iterate = solve(
        complex(&whole.discrete.applied_potential(&whole.numbering)),
        STABLE,
    );
    // A cycle is no larger than D⁻¹, so a mode's eigenvalue here is no larger than in the damped pencil.
    let least = least_ritz_value(&iterate);
    let is_clear = least > FAR + strength.value.abs() * RESOLVED;
    let (mut solved, beta) = if is_clear {
        (unsolved(strength.floor), least)
    } else {
        seek_resonance(whole, (&near, interface), strength.floor, context)?
    };
    if iterate.converged {
        // Near a breakdown the recurrence drifts from the true residual, which a second start takes.
        solved.statistics.iterations = iterate.iterations;
        iterate = solve(iterate.solution, beta);
    }
    system.is_clear = is_clear;
    system.settle(&mut solved, (near, damping), Algorithm::Multigrid, iterate);
    Ok((solved, system))
}

/// The least size of an eigenvalue on an iteration's Krylov space; zero if that is not known.
fn least_ritz_value(iterate: &Iterate) -> f64 {
    if !iterate.converged || !(1..=MOST_RITZ_VALUES).contains(&iterate.iterations) {
        return 0.0;
    }
    let least = |values: Vec<Complex64>| {
        values
            .iter()
            .fold(1.0, |least, value| value.norm().min(least))
    };
    iterate.ritz_values(0).map_or(0.0, least)
}
