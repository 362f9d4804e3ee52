//! The default method and Galerkin's, by iteration on all unknowns.

use ndarray::Array2;
use signfem_space::Scalar;

use super::penalty::{Penalty, Weights};
use crate::budget::MOST_ITERATIONS;
use crate::discrete::Interface;
use crate::error::ControlError;
use crate::method::outcome::Outcome;
use crate::method::statistics::Algorithm;
use crate::options::{Method, Observer, Options, Solver};
use crate::problem::{Problem, Side};
use crate::reduction::{STABLE, SinglePrecision, Whole};
use crate::stability::smooth_modes;

pub(crate) fn solve_whole<T: Scalar>(
    problem: &Problem<'_, T>,
    whole: &Whole<'_, T>,
    interface: &Interface,
    options: &Options,
    observer: &dyn Observer,
) -> Result<Outcome<T>, ControlError> {
    observer.stage("iterating");
    let penalised = options.method == Method::Residual && !interface.nodes.is_empty();
    let attempt = whole.attempt_galerkin(if penalised { STABLE } else { 0.0 }, observer);
    let mut outcome = if attempt.converged || penalised {
        let mut outcome =
            Outcome::continuous(attempt.solution, Algorithm::Gmres, attempt.stability);
        outcome.statistics.iterations = attempt.iterations;
        outcome
    } else {
        observer.stage("factorising with pivoting");
        Outcome::continuous(
            whole.pivoted_solution(options)?,
            Algorithm::Elimination,
            attempt.stability,
        )
    };
    if attempt.stability >= STABLE || interface.nodes.is_empty() {
        return Ok(outcome);
    }
    let economical = options.solver == Solver::Auto;
    let (near, rough) = rayon::join(
        || whole.neighbourhood(interface),
        || {
            economical
                .then(|| SinglePrecision::new(whole, options))
                .flatten()
        },
    );
    let smooth = match &rough {
        Some(rough) => smooth_modes(rough, &near, &[T::one(); 2]),
        None => smooth_modes(whole, &near, &[T::one(); 2]),
    }?;
    // The iteration has not run long enough to tell how small the singular value is.
    outcome.resonance = smooth.resonance(0.0)?;
    if penalised {
        observer.stage("minimising");
        let ones = vec![T::one(); problem.media.len()];
        let weights = Weights::new(
            &problem.media,
            &ones,
            &problem.sides(),
            interface,
            problem.space.degree(),
            smooth.beta()?,
        );
        let algorithm = Algorithm::minimiser(options.solver);
        let mut penalty = Penalty::new(
            whole,
            &near,
            vec![weights],
            Array2::ones((Side::BOTH.len(), 1)),
            observer,
        );
        if economical {
            penalty.economise(rough.as_ref());
        }
        penalty
            .iterate(outcome.first_guess(), algorithm, MOST_ITERATIONS)
            .record(&mut outcome, algorithm);
    }
    Ok(outcome)
}
