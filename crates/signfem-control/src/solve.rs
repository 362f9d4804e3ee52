//! From a problem to its solution: which reduction, and whether the penalty is needed.

use ndarray::Array2;
use signfem_space::Scalar;

use crate::cost::{
    ALWAYS_DIRECT, check_memory, dense_bytes, dense_is_cheaper, iterations_worth_a_factorisation,
    matrix_bytes,
};
use crate::discrete::Discrete;
use crate::error::ControlError;
use crate::interface::Interface;
use crate::options::{Method, Observer, Options, Solver};
use crate::penalty::{MOST_ITERATIONS, Minimiser, Penalty, Weights};
use crate::problem::{Side, Transmission};
use crate::reduction::{Dense, Rough, STABLE, Skeleton, Whole, as_column};
use crate::solution::{Solution, Statistics};
use crate::spectrum::{FAR, NEAR, smooth_modes};
use crate::tikhonov;
use crate::warning::Warning;

/// What a method found on the unknowns of its reduction.
pub(crate) struct Outcome<T> {
    pub(crate) traces: [Array2<T>; 2],
    pub(crate) jump_energy: f64,
    pub(crate) statistics: Statistics,
    /// The pencil's smallest singular value.
    pub(crate) stability: f64,
    /// The singular value of a true resonance, if one is near.
    pub(crate) resonance: Option<f64>,
}

impl<T: Scalar> Outcome<T> {
    pub(crate) fn continuous(trace: Array2<T>, solver: Solver, stability: f64) -> Self {
        let statistics = Statistics {
            solver,
            converged: true,
            ..Statistics::default()
        };
        Self {
            traces: [trace.clone(), trace],
            jump_energy: 0.0,
            statistics,
            stability,
            resonance: None,
        }
    }

    fn minimised(&mut self, minimiser: Minimiser<T>, solver: Solver) {
        (self.traces, self.jump_energy) = (minimiser.traces, minimiser.jump_energies[0]);
        (self.statistics.solver, self.statistics.converged) = (solver, minimiser.converged[0]);
        self.statistics.iterations += minimiser.iterations;
    }

    /// Galerkin's trace as a first guess, unless a resonance has swamped it.
    pub(crate) fn first_guess(&self) -> Array2<T> {
        if self.stability > 1e-8 {
            self.traces[0].clone()
        } else {
            Array2::zeros(self.traces[0].dim())
        }
    }

    pub(crate) fn warning(&self, method: Method) -> Option<Warning> {
        // A singular value far below that of the nearest true resonance is the mesh's own.
        let spurious = self.resonance.map_or(NEAR, |value| NEAR.min(0.1 * value));
        if method == Method::Galerkin && self.stability < spurious {
            return Some(Warning::UnstableMesh(2.0 * self.stability));
        }
        self.resonance
            .map(|value| Warning::NearResonance(2.0 * value))
    }
}

impl<'s, T: Scalar> Transmission<'s, T> {
    /// Solves the problem. An iteration that does not converge still returns, and says so in its statistics.
    pub fn solve(
        &self,
        options: &Options,
        observer: &dyn Observer,
    ) -> Result<Solution<'s, T>, ControlError> {
        check_memory(options, matrix_bytes(self.space))?;
        observer.stage("factorising");
        let discrete = Discrete::new(self)?;
        let sides = self.sides();
        let interface = Interface::new(&discrete, &sides);
        let control_side = options
            .control_side
            .unwrap_or_else(|| tikhonov::choose_control_side(&discrete));
        let parts = Skeleton::partition(&discrete, |_, _| true);
        let shared = discrete.shared_nodes(&parts).len();
        let direct = discrete.has_phases()
            && match options.solver {
                Solver::Auto => dense_is_cheaper(self.space, shared, 1),
                solver => solver == Solver::Direct || shared == 0,
            };

        let (outcome, mut values, control) = match options.method {
            Method::Tikhonov { lambda } if !(lambda > 0.0 && lambda.is_finite()) => {
                return Err(ControlError::Lambda(lambda));
            }
            Method::Tikhonov { lambda } if !interface.nodes.is_empty() => {
                let setting =
                    tikhonov::Setting::new(&discrete, &interface, control_side, lambda, options)?;
                let (outcome, values, control) = if direct {
                    setting.solve_directly(parts, observer)?
                } else {
                    setting.iterate(observer)?
                };
                (outcome, values, Some(control))
            }
            _ if direct => {
                let skeleton =
                    Skeleton::new(&discrete, parts, options, dense_bytes::<T>(shared, 3))?;
                let outcome = solve_dense(
                    &Dense::new(&skeleton, vec![T::one(); skeleton.parts.len()])?,
                    &interface,
                    options,
                    observer,
                )?;
                let values = skeleton.expand(&outcome.traces);
                (outcome, values, None)
            }
            _ => {
                let whole = Whole::new(&discrete, options)?;
                let outcome = self.solve_whole(&whole, &interface, options, observer)?;
                let values = whole.expand(&outcome.traces);
                (outcome, values, None)
            }
        };
        if !values.iter().flatten().all(|value| value.is_finite()) {
            return Err(ControlError::Singular);
        }
        discrete
            .floating
            .iter()
            .for_each(|component| component.remove_mean(self.space, &sides, &mut values));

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
            unknowns: discrete.fixed.iter().filter(|&&fixed| !fixed).count()
                + discrete.floating.len(),
            interface_unknowns: interface.nodes.len(),
            control_side: (options.method != Method::Galerkin && !interface.nodes.is_empty())
                .then_some(control_side),
            ..outcome.statistics
        };
        Ok(Solution {
            space: self.space,
            sides,
            values,
            control,
            jump_energy: outcome.jump_energy,
            statistics,
            warnings,
        })
    }

    fn solve_whole(
        &self,
        whole: &Whole<'_, T>,
        interface: &Interface,
        options: &Options,
        observer: &dyn Observer,
    ) -> Result<Outcome<T>, ControlError> {
        observer.stage("iterating");
        let penalised = options.method == Method::Residual && !interface.nodes.is_empty();
        let attempt = whole.attempt_galerkin(if penalised { STABLE } else { 0.0 }, observer);
        let mut outcome = if attempt.converged || penalised {
            let mut outcome = Outcome::continuous(attempt.solution, Solver::Cg, attempt.stability);
            outcome.statistics.iterations = attempt.iterations;
            outcome
        } else {
            observer.stage("factorising with pivoting");
            Outcome::continuous(
                whole.pivoted_solution(options)?,
                Solver::Direct,
                attempt.stability,
            )
        };
        if attempt.stability >= STABLE || interface.nodes.is_empty() {
            return Ok(outcome);
        }
        let economical = options.solver == Solver::Auto;
        let (near, rough) = rayon::join(
            || whole.neighbourhood(interface),
            || economical.then(|| Rough::new(whole, options)).flatten(),
        );
        let smooth = match &rough {
            Some(rough) => smooth_modes(rough, &near, &[T::one(); 2]),
            None => smooth_modes(whole, &near, &[T::one(); 2]),
        }?;
        // The iteration has not run long enough to tell how small the singular value is.
        outcome.resonance = smooth.resonance(0.0)?;
        if penalised {
            observer.stage("minimising");
            let ones = vec![T::one(); self.media.len()];
            let weights = Weights::new(
                &self.media,
                &ones,
                &self.sides(),
                interface,
                self.space.degree(),
                smooth.beta()?,
            );
            let solver = if options.solver == Solver::Lbfgs {
                Solver::Lbfgs
            } else {
                Solver::Cg
            };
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
            outcome.minimised(
                penalty.iterate(outcome.first_guess(), solver, MOST_ITERATIONS),
                solver,
            );
        }
        Ok(outcome)
    }
}

/// Galerkin's trace with the distance to a resonance, and the minimiser if the default method needs it.
pub(crate) fn solve_dense<T: Scalar>(
    dense: &Dense<'_, T>,
    interface: &Interface,
    options: &Options,
    observer: &dyn Observer,
) -> Result<Outcome<T>, ControlError> {
    let (trace, stability) = rayon::join(|| dense.galerkin_solution(), || dense.stability());
    let mut outcome = Outcome::continuous(trace, Solver::Direct, stability);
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
        let fits = check_memory(options, dense_bytes::<T>(size, 7)).is_ok();
        let minimiser = penalty.iterate(
            start.clone(),
            Solver::Cg,
            if fits {
                iterations_worth_a_factorisation(size)
            } else {
                MOST_ITERATIONS
            },
        );
        if minimiser.converged[0] || !fits {
            outcome.minimised(minimiser, Solver::Cg);
            return Ok(outcome);
        }
    }
    check_memory(options, dense_bytes::<T>(size, 7))?;
    outcome.minimised(penalty.solve_directly(start)?, Solver::Direct);
    Ok(outcome)
}
