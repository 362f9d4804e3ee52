//! The default method and Galerkin's, by iteration on all unknowns.

use ndarray::Array2;
use num_complex::Complex64;
use signfem_solvers::{Pivoted, Quadratic, Stop, lbfgs};
use signfem_space::Scalar;

use super::damping::{ACCURACY, Damping, ECONOMICAL_ACCURACY, Goal, respond};
use super::strength::Strength;
use crate::budget::MOST_ITERATIONS;
use crate::discrete::Interface;
use crate::discrete::blocks::{Block, complex, conjugate, recast, scatter_rows, unknown_rows};
use crate::error::ControlError;
use crate::method::outcome::Outcome;
use crate::method::statistics::Algorithm;
use crate::options::{Method, Observer, Options, Solver};
use crate::problem::Side;
use crate::reduction::{Iterate, STABLE, Selected, SinglePrecision, Whole};
use crate::stability::smooth_modes;

/// The system that was solved, for further loads.
pub(crate) struct WholeSystem<'s, T> {
    whole: &'s Whole<'s, T>,
    rounded: Option<SinglePrecision<'s, T>>,
    pivoted: Option<Pivoted<T>>,
    damped: Option<(Selected<T>, Damping<T>)>,
}

impl<T: Scalar> WholeSystem<'_, T> {
    pub(crate) fn is_damped(&self) -> bool {
        self.damped.is_some()
    }

    /// `z = D⁻¹ load`, and `K z`.
    fn resolve(&self, load: &Block) -> [Block; 2] {
        let solution = match &self.rounded {
            Some(rounded) => rounded.energy.solve(load.view()),
            None => self.whole.solve_definite(load),
        };
        let image = self.whole.apply(&solution);
        [solution, image]
    }

    /// The solution for a load on the mesh's nodes. An iteration lowers its residual by `reduction`.
    pub(crate) fn respond(&self, mut nodal: Block, reduction: f64) -> Block {
        let (load, resolve) = (
            unknown_rows(&self.whole.numbering, &nodal),
            |load: &Block| self.resolve(load),
        );
        let solution = match (&self.pivoted, &self.damped) {
            (Some(pivoted), _) => recast(&pivoted.solve_block(recast::<_, T>(&load).view())),
            (None, Some((near, damping))) => damping.respond(near, &resolve, load, reduction),
            (None, None) => respond(&resolve, load, reduction),
        };
        nodal.fill(Complex64::ZERO);
        scatter_rows(&self.whole.numbering, &solution, &mut nodal);
        nodal
    }
}

pub(crate) fn solve_whole<'s, T: Scalar>(
    whole: &'s Whole<'s, T>,
    interface: &Interface,
    options: &Options,
    observer: &dyn Observer,
) -> Result<(Outcome<T>, WholeSystem<'s, T>), ControlError> {
    observer.stage("iterating");
    let is_damped = options.method == Method::Residual && !interface.nodes.is_empty();
    let attempt = whole.attempt_galerkin(if is_damped { STABLE } else { 0.0 }, observer);
    let mut system = WholeSystem {
        whole,
        rounded: None,
        pivoted: None,
        damped: None,
    };
    let mut outcome = if attempt.converged || is_damped {
        let mut outcome =
            Outcome::continuous(attempt.solution, Algorithm::Gmres, attempt.stability);
        outcome.statistics.iterations = attempt.iterations;
        outcome
    } else {
        observer.stage("factorising with pivoting");
        let solution = system
            .pivoted
            .insert(whole.pivoted(options)?)
            .solve_block(whole.load.view());
        Outcome::continuous(solution, Algorithm::Elimination, attempt.stability)
    };
    if attempt.stability >= STABLE || interface.nodes.is_empty() {
        return Ok((outcome, system));
    }
    let economical = options.solver == Solver::Auto;
    let near;
    (near, system.rounded) = rayon::join(
        || whole.neighbourhood(interface),
        || {
            economical
                .then(|| SinglePrecision::new(whole, options))
                .flatten()
        },
    );
    let smooth = match &system.rounded {
        Some(rounded) => smooth_modes(rounded, &near, &[T::one(); 2]),
        None => smooth_modes(whole, &near, &[T::one(); 2]),
    }?;
    // The iteration has not run long enough to tell how small the singular value is.
    outcome.resonance = smooth.resonance(0.0)?;
    let beta = smooth.beta()?;
    if !is_damped {
        return Ok((outcome, system));
    }

    observer.stage("damping");
    let discrete = whole.discrete;
    let ones = vec![T::one(); discrete.problem.media.len()];
    let strength = Strength::new(discrete, &discrete.neighbours(), &ones);
    let damping = Damping::new(&near, Array2::ones((Side::BOTH.len(), 1)), vec![strength]);
    let (load, algorithm) = (complex(&whole.load), Algorithm::minimiser(options.solver));
    let iterate = if algorithm == Algorithm::Lbfgs {
        LeastSquares {
            whole,
            near: &near,
            damping: &damping,
            observer,
        }
        .solve(&load)
    } else {
        let guess = complex(&outcome.first_guess());
        let accuracy = if economical {
            ECONOMICAL_ACCURACY
        } else {
            ACCURACY
        };
        // No rough mode is nearer to singular than the damping leaves it.
        let accuracy = accuracy * beta.min(STABLE);
        let goal = Goal {
            accuracy,
            limit: MOST_ITERATIONS,
            observer,
        };
        damping.solve(
            &near,
            &|load| system.resolve(load),
            &load,
            [guess.clone(), whole.apply(&guess)],
            goal,
        )
    };
    outcome.statistics.iterated(algorithm, iterate.iterations);
    for (unknowns, leftover) in damping.settle(&near, &iterate, &load, discrete.applied()) {
        outcome.replace(unknowns, leftover, iterate.converged[0]);
    }
    system.damped = Some((near, damping));
    Ok((outcome, system))
}

/// The damped system's residual in the norm of `D⁻¹`: something for L-BFGS to minimise.
struct LeastSquares<'a, T> {
    whole: &'a Whole<'a, T>,
    near: &'a Selected<T>,
    damping: &'a Damping<T>,
    observer: &'a dyn Observer,
}

impl<T: Scalar> LeastSquares<'_, T> {
    fn apply(&self, block: &Block) -> Block {
        self.whole.apply(block) + self.damping.apply(self.near, block)
    }

    /// `Aᴴ D⁻¹ residual`, as `A` is symmetric.
    fn descent(&self, residual: &Block) -> Block {
        conjugate(&self.apply(&conjugate(&self.whole.solve_definite(residual))))
    }

    fn solve(&self, load: &Block) -> Iterate {
        let load = load
            - self
                .damping
                .apply_with_data(self.near, &Block::zeros(load.dim()));
        let minimum = lbfgs(
            self,
            &self.descent(&load),
            &Stop::new(1e-11, MOST_ITERATIONS),
        );
        Iterate {
            residual: load - self.apply(&minimum.solution),
            solution: minimum.solution,
            iterations: minimum.iterations,
            converged: vec![minimum.converged],
        }
    }
}

impl<T: Scalar> Quadratic<Complex64> for LeastSquares<'_, T> {
    fn hessian(&self, block: &Block) -> Block {
        self.descent(&self.apply(block))
    }

    fn precondition(&self, block: &Block) -> Block {
        self.whole.solve_definite(block)
    }

    fn observe(&self, iteration: usize, _: f64) {
        self.observer.progress(iteration, None);
    }
}
