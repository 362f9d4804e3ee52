//! The default method and Galerkin's, by iteration on all unknowns.

use ndarray::Array2;
use num_complex::Complex64;
use signfem_solvers::dense::column_products;
use signfem_solvers::krylov::Iterate;
use signfem_solvers::{Context, Observer, Pivoted, Quadratic, Stop, lbfgs};
use signfem_space::Scalar;

use super::damping::{ACCURACY, Damping, ECONOMICAL_ACCURACY, Goal, respond};
use super::strength::Strength;
use crate::budget::{MOST_ITERATIONS, pivots};
use crate::discrete::blocks::{Block, complex, conjugate, recast, scatter_rows, unknown_rows};
use crate::discrete::{Interface, noise_block};
use crate::error::ControlError;
use crate::method::solved::SystemSolution;
use crate::method::statistics::Algorithm;
use crate::options::{Method, Options, Solver};
use crate::problem::Reaction;
use crate::reduction::{STABLE, Selected, Whole};
use crate::stability::{FAR, NEAR, RESOLVED, smooth_modes};

/// With its own factors, the damped system takes one step, and more only to mend their rounding.
const MOST_REFINEMENTS: usize = 40;
const INVERSE_ITERATIONS: usize = 5;
/// After so many steps, the eigenvalues of a Krylov space cost more than the search that they might spare.
const MOST_RITZ_VALUES: usize = 250;

/// The system that was solved, for further loads.
pub(crate) struct WholeSystem<'s, T> {
    whole: &'s Whole<'s, T>,
    pivoted: Option<Pivoted<T>>,
    damped: Option<(Selected<T>, Damping<T>)>,
    /// The factors of the damped system.
    exact: Option<Pivoted<Complex64>>,
    /// Whether multigrid met no eigenvalue near zero.
    is_clear: bool,
}

impl<'s, T: Scalar> WholeSystem<'s, T> {
    fn new(whole: &'s Whole<'s, T>) -> Self {
        Self {
            whole,
            pivoted: None,
            damped: None,
            exact: None,
            is_clear: false,
        }
    }

    /// Iterates on the damped system from a `guess`.
    fn iterate(
        &self,
        (near, damping): (&Selected<T>, &Damping<T>),
        guess: Block,
        goal: Goal<'_>,
    ) -> Iterate {
        let (load, image) = (complex(&self.whole.load), self.whole.apply(&guess));
        damping.solve(
            near,
            &|load| self.resolve(load),
            &load,
            [guess, image],
            goal,
        )
    }

    /// Takes over the damping, and puts the damped solution into `solved`.
    fn settle(
        &mut self,
        solved: &mut SystemSolution<T>,
        damped: (Selected<T>, Damping<T>),
        algorithm: Algorithm,
        iterate: Iterate,
    ) {
        let ((near, damping), converged) = (self.damped.insert(damped), iterate.converged);
        solved.statistics.iterated(
            algorithm,
            iterate.iterations * usize::from(self.exact.is_none()),
        );
        let (unknowns, leftover) = damping.settle(
            near,
            iterate,
            &complex(&self.whole.load),
            self.whole.discrete.applied(),
        );
        solved.replace(unknowns, leftover, converged);
    }

    /// Whether the damping gives a real load's solution an imaginary part that counts. Far from any resonance
    /// it is small, and two real loads can be solved as one complex one.
    pub(crate) fn is_damped(&self) -> bool {
        self.damped.is_some() && !self.is_clear
    }

    /// `z = D⁻¹ load`, or the damped system's own solution, and `K z`.
    fn resolve(&self, load: &Block) -> [Block; 2] {
        let solution = match &self.exact {
            Some(exact) => exact.solve_block(load.view()),
            None => self.whole.energy.invert(load),
        };
        let image = self.whole.apply(&solution);
        [solution, image]
    }

    fn solve(&self, load: Block, reduction: f64) -> Block {
        let resolve = |load: &Block| self.resolve(load);
        match (&self.exact, &self.pivoted, &self.damped) {
            (Some(exact), ..) => exact.solve_block(load.view()),
            (_, Some(pivoted), _) => recast(&pivoted.solve_block(recast::<_, T>(&load).view())),
            (.., Some((_, damping))) => damping.respond(&resolve, load, reduction),
            _ => respond(&resolve, load, reduction),
        }
    }

    /// The least singular value of the pencil, by inverse iteration, if a closed domain's eigenvalue is near.
    pub(crate) fn eigenvalue(&self) -> Option<f64> {
        let (discrete, energy) = (self.whole.discrete, &self.whole.energy);
        if discrete.problem.reaction != Reaction::Oscillating || discrete.radiation.is_some() {
            return None;
        }
        let size = |vector: &Block| column_products(vector, &energy.apply(vector))[0].sqrt();
        let (mut vector, mut value) = (noise_block(self.whole.numbering.nodes(), 1), 1.0);
        for _ in 0..INVERSE_ITERATIONS {
            vector = self.solve(energy.apply(&vector) / size(&vector), 1e-3);
            value = size(&vector).recip();
        }
        (value < NEAR).then_some(value)
    }

    /// The solution for a load on the mesh's nodes. An iteration lowers its residual by `reduction`.
    pub(crate) fn respond(&self, mut nodal: Block, reduction: f64) -> Block {
        let solution = self.solve(unknown_rows(&self.whole.numbering, &nodal), reduction);
        nodal.fill(Complex64::ZERO);
        scatter_rows(&self.whole.numbering, &solution, &mut nodal);
        nodal
    }
}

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
            .insert(whole.pivoted(&whole.galerkin.to_other_types::<usize, T, usize>(), context)?)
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
fn unsolved<T: Scalar>(floor: f64) -> SystemSolution<T> {
    SystemSolution::continuous(Array2::zeros((0, 1)), Algorithm::default(), floor)
}

/// What is known of the distance to a resonance without a solve, with no traces yet, and
/// the least singular value on the smooth modes.
fn seek_resonance<T: Scalar>(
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
    system.exact = Some(whole.pivoted(&damping.matrix(&whole.galerkin), context)?);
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
    // A cycle is no larger than D⁻¹, and about half of it on smooth modes. So are the eigenvalues.
    let least = least_ritz_value(&iterate);
    let is_clear = least > FAR + strength.value.abs() * RESOLVED;
    let (mut solved, beta) = if is_clear {
        (unsolved(strength.floor), 2.0 * least)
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

/// The damped system's residual in the norm of `D⁻¹`: something for L-BFGS to minimise.
struct LeastSquares<'a, T> {
    whole: &'a Whole<'a, T>,
    near: &'a Selected<T>,
    damping: &'a Damping<T>,
    context: Context<'a>,
}

impl<T: Scalar> LeastSquares<'_, T> {
    fn apply(&self, block: &Block) -> Block {
        self.damping.add(self.whole.apply(block), block)
    }

    /// `Aᴴ D⁻¹ residual`, as `A` is symmetric.
    fn descent(&self, residual: &Block) -> Block {
        conjugate(&self.apply(&conjugate(&self.whole.energy.invert(residual))))
    }

    fn solve(&self, load: &Block) -> Iterate {
        let load = load
            - self.damping.add_with_data(
                self.near,
                Block::zeros(load.dim()),
                &Block::zeros(load.dim()),
            );
        let minimum = lbfgs(
            self,
            &self.descent(&load),
            &Stop::new(1e-11, MOST_ITERATIONS),
        );
        let residual = load - self.apply(&minimum.solution);
        let mut iterate = Iterate::new(minimum.solution, residual);
        (iterate.iterations, iterate.converged) = (minimum.iterations, minimum.converged);
        iterate
    }
}

impl<T: Scalar> Quadratic<Complex64> for LeastSquares<'_, T> {
    fn hessian(&self, block: &Block) -> Block {
        self.descent(&self.apply(block))
    }

    fn precondition(&self, block: &Block) -> Block {
        self.whole.energy.invert(block)
    }

    fn observe(&self, iteration: usize, _: f64) {
        self.context.progress(iteration, None);
    }
}
