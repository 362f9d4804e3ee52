//! The default method and Galerkin's, with a factor on all unknowns.

use ndarray::Array2;
use signfem_solvers::{Context, Observer};
use signfem_space::Scalar;

use super::damping::{ACCURACY, Damping, ECONOMICAL_ACCURACY, Goal};
use super::least_squares::LeastSquares;
use super::strength::Strength;
use super::system::WholeSystem;
use crate::budget::{MOST_ITERATIONS, pivots};
use crate::discrete::Interface;
use crate::discrete::blocks::{Block, complex};
use crate::error::ControlError;
use crate::method::solved::SystemSolution;
use crate::method::statistics::Algorithm;
use crate::options::{Method, Options, Solver};
use crate::reduction::{STABLE, Selected, Whole};
use crate::stability::{FAR, NEAR, smooth_modes};

/// With its own factors, the damped system takes one step, and more only to mend their rounding.
const MOST_REFINEMENTS: usize = 40;

pub(crate) fn solve_whole<'s, T: Scalar>(
    whole: &'s Whole<'s, T>,
    interface: &Interface,
    options: &Options,
    context: Context<'_>,
) -> Result<(SystemSolution<T>, WholeSystem<'s, T>), ControlError> {
    let (problem, is_residual) = (whole.discrete.problem, options.method == Method::Residual);
    if is_residual && whole.discrete.has_further_terms() && pivots(problem, options) {
        return solve_by_pivoting(whole, interface, context);
    }
    context.stage("iterating");
    let is_damped = is_residual && !interface.nodes.is_empty();
    let galerkin = whole.iterate_galerkin(if is_damped { STABLE } else { 0.0 }, context);
    let mut system = WholeSystem::new(whole);
    let is_direct = options.solver == Solver::Direct && whole.discrete.has_further_terms();
    let mut solved = if (galerkin.converged && !is_direct) || is_damped {
        let mut solved =
            SystemSolution::continuous(galerkin.solution, Algorithm::Gmres, galerkin.stability);
        solved.statistics.iterations = galerkin.iterations;
        solved
    } else {
        context.stage("factorising with pivoting");
        let solution = system
            .pivoted
            .insert(whole.pivoted(whole.galerkin.to_other_types::<usize, T, usize>(), context)?)
            .solve_block(whole.load.view());
        SystemSolution::continuous(solution, Algorithm::Elimination, galerkin.stability)
    };
    if galerkin.stability >= STABLE || interface.nodes.is_empty() {
        return Ok((solved, system));
    }
    let near = whole.neighbourhood(interface);
    let smooth = smooth_modes(
        whole,
        &near,
        (whole.discrete, interface),
        whole.numbering.nodes(),
    )?;
    // The iteration has not run long enough to tell how small the singular value is.
    solved.resonance = smooth.resonance(0.0)?;
    let beta = smooth.beta()?;
    if !is_damped {
        return Ok((solved, system));
    }

    context.stage("damping");
    let strength = Strength::of(whole.discrete);
    let smooth = strength.is_crowded.then_some(smooth);
    let mut damping = Damping::new(&near, strength);
    let algorithm = Algorithm::minimiser(options.solver);
    let accuracy = if options.solver == Solver::Auto {
        ECONOMICAL_ACCURACY
    } else {
        ACCURACY
    };
    let goal = Goal {
        // No rough mode is nearer to singular than the damping leaves it.
        accuracy: accuracy * beta.min(STABLE),
        limit: MOST_ITERATIONS,
        context,
    };
    let solve = |damping: &Damping<T>, guess: Block| {
        if algorithm != Algorithm::Lbfgs {
            return system.iterate((&near, damping), guess, goal);
        }
        let least_squares = LeastSquares {
            whole,
            near: &near,
            damping,
            context,
        };
        least_squares.solve(&complex(&whole.load))
    };
    let mut iterate = solve(&damping, complex(&solved.first_guess()));
    if let Some(smooth) = smooth {
        let energy = smooth.energy_of(whole, iterate.solution.view());
        if damping.revise(&near, &iterate, beta, energy) {
            solved.statistics.iterations += iterate.iterations;
            iterate = solve(&damping, iterate.solution);
        }
    }
    system.settle(&mut solved, (near, damping), algorithm, iterate);
    Ok((solved, system))
}

/// No traces yet, and the `floor` that the losses put under the pencil's singular values.
pub(super) fn unsolved<T: Scalar>(floor: f64) -> SystemSolution<T> {
    SystemSolution::continuous(Array2::zeros((0, 1)), Algorithm::default(), floor)
}

/// What is known of the distance to a resonance without a solve, with no traces yet, and
/// the least singular value on the smooth modes.
pub(super) fn seek_resonance<T: Scalar>(
    whole: &Whole<'_, T>,
    (near, interface): (&Selected<T>, &Interface),
    floor: f64,
    context: Context<'_>,
) -> Result<(SystemSolution<T>, f64), ControlError> {
    let mut solved = unsolved(floor);
    // The loss keeps a wave's resonances at this distance, and looking for them would double its cost.
    let bar = if whole.discrete.radiation.is_some() {
        0.1 * NEAR
    } else {
        FAR
    };
    if floor >= bar || interface.nodes.is_empty() {
        return Ok((solved, floor));
    }
    context.stage("looking for resonances");
    let smooth = smooth_modes(
        whole,
        near,
        (whole.discrete, interface),
        whole.numbering.nodes(),
    )?;
    solved.resonance = smooth.resonance(floor)?;
    Ok((solved, smooth.beta()?))
}

/// The damped system by its own sparse factors.
fn solve_by_pivoting<'s, T: Scalar>(
    whole: &'s Whole<'s, T>,
    interface: &Interface,
    context: Context<'_>,
) -> Result<(SystemSolution<T>, WholeSystem<'s, T>), ControlError> {
    let (near, strength) = (whole.neighbourhood(interface), Strength::of(whole.discrete));
    let (mut solved, _) = seek_resonance(whole, (&near, interface), strength.floor, context)?;
    context.stage("factorising with pivoting");
    let damping = Damping::new(&near, strength);
    let mut system = WholeSystem::new(whole);
    system.exact = Some(whole.pivoted(damping.matrix(&whole.galerkin), context)?);
    let goal = Goal {
        accuracy: ECONOMICAL_ACCURACY * ECONOMICAL_ACCURACY,
        limit: MOST_REFINEMENTS,
        context: context.muted(),
    };
    let iterate = system.iterate((&near, &damping), Block::zeros(whole.load.dim()), goal);
    system.settle(
        &mut solved,
        (near, damping),
        Algorithm::Elimination,
        iterate,
    );
    Ok((solved, system))
}
