//! The default method and Galerkin's, by dense algebra on the skeleton.

use signfem_space::Scalar;

use super::penalty::{Penalty, Weights};
use crate::budget::{
    ALWAYS_DIRECT, DenseStage, MOST_ITERATIONS, check_memory, dense_bytes,
    iterations_worth_a_factorisation,
};
use crate::discrete::Interface;
use crate::error::ControlError;
use crate::method::outcome::Outcome;
use crate::method::statistics::Algorithm;
use crate::options::{Method, Observer, Options, Solver};
use crate::reduction::{Dense, STABLE, as_column};
use crate::stability::{FAR, smooth_modes};

/// Galerkin's trace with the distance to a resonance, and the minimiser if the default method needs it.
pub(crate) fn solve_dense<T: Scalar>(
    dense: &Dense<'_, T>,
    interface: &Interface,
    options: &Options,
    observer: &dyn Observer,
) -> Result<Outcome<T>, ControlError> {
    let (trace, stability) = rayon::join(|| dense.galerkin_solution(), || dense.stability());
    let mut outcome = Outcome::continuous(trace, Algorithm::Elimination, stability);
    let penalised = options.method == Method::Residual;
    if stability >= if penalised { STABLE } else { FAR } || interface.nodes.is_empty() {
        return Ok(outcome);
    }
    observer.stage("minimising");
    let (skeleton, size) = (dense.skeleton, dense.skeleton.nodes.len());
    let sides = skeleton.sides(&dense.factors);
    let (factorised, near) = rayon::join(
        || dense.factorise_energy(),
        || skeleton.neighbourhood(interface, &sides),
    );
    factorised?;
    let smooth = smooth_modes(dense, &near, &dense.factors)?;
    outcome.resonance = smooth.resonance(stability)?;
    if outcome.resonance.is_none() && stability < FAR {
        outcome.resonance = smooth.further_resonance(dense, &near);
    }
    if !penalised {
        return Ok(outcome);
    }
    let problem = skeleton.discrete.problem;
    let weights = Weights::new(
        &problem.media,
        &skeleton.by_region(&dense.factors),
        &skeleton.by_region(&sides),
        interface,
        problem.space.degree(),
        smooth.beta()?,
    );
    let penalty = Penalty::new(
        dense,
        &near,
        vec![weights],
        as_column(&dense.factors),
        observer,
    );
    let start = outcome.first_guess();
    if options.solver != Solver::Direct && size > ALWAYS_DIRECT {
        let fits = check_memory(options, dense_bytes::<T>(size, DenseStage::Minimiser)).is_ok();
        let minimiser = penalty.iterate(
            start.clone(),
            Algorithm::ConjugateGradients,
            if fits {
                iterations_worth_a_factorisation(size)
            } else {
                MOST_ITERATIONS
            },
        );
        if minimiser.converged[0] || !fits {
            minimiser.record(&mut outcome, Algorithm::ConjugateGradients);
            return Ok(outcome);
        }
    }
    check_memory(options, dense_bytes::<T>(size, DenseStage::Minimiser))?;
    penalty
        .solve_directly(start)?
        .record(&mut outcome, Algorithm::Elimination);
    Ok(outcome)
}
