//! The default method: among states with matching fluxes, minimise
//!
//! `F(m) = γ (ε_min/ℓ) jᴴMj + 30 θ jᴴDj + ρ²`,  `γ = 20/(k²β)`,  `θ = ε_min/(ε_min + ε_max)`.
//!
//! The first term is the paper's cost. The second is the jump's energy on the weaker side, which
//! holds on graded meshes. `ρ²` is the residual along Σ: it costs the exact solution nothing, and
//! the mesh's spurious modes much.

use ndarray::{Array1, Array2, Axis, s};
use rayon::prelude::*;
use signfem_solvers::dense::column_products;
use signfem_solvers::{Pivoted, Quadratic, Stop, conjugate_gradient, lbfgs};
use signfem_space::Scalar;

use crate::discrete::Interface;
use crate::error::ControlError;
use crate::method::outcome::Outcome;
use crate::method::statistics::Algorithm;
use crate::options::Observer;
use crate::problem::{Medium, Side, side_magnitudes};
use crate::reduction::{Neighbourhood, Reduction, SinglePrecision};

const MASS_WEIGHT: f64 = 20.0;
const ENERGY_WEIGHT: f64 = 30.0;
/// Keeps `γ` finite at a resonance.
const SMALLEST_BETA: f64 = 1e-6;
/// The gradient is brought below this times `β√F`. As the Hessian is at least about `β`, the
/// minimiser's error is then this part of the discretisation's.
const ACCURACY: f64 = 1e-4;
/// Enough where each iteration costs three sparse solves.
const ECONOMICAL_ACCURACY: f64 = 2e-2;
/// Corrections, each from a fresh gradient: the normal equations alone would cost digits.
const ROUNDS: usize = 6;

/// The weights of one problem.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Weights {
    mass: f64,
    /// `θ`.
    share: f64,
    beta: f64,
}

impl Weights {
    /// For regions with these `media`, each with its `ε` multiplied by its factor and on its side.
    pub(crate) fn new<T: Scalar>(
        media: &[Medium<T>],
        factors: &[T],
        sides: &[Side],
        interface: &Interface,
        degree: usize,
        beta: f64,
    ) -> Self {
        let regions = media.iter().zip(factors).zip(sides);
        let [a, b] = side_magnitudes(regions.map(|((medium, factor), &side)| {
            (side, medium.magnitude * factor.abs(), medium.measure)
        }));
        let beta = beta.max(SMALLEST_BETA);
        Self {
            mass: MASS_WEIGHT / ((degree * degree) as f64 * beta) * a.min(b) / interface.diameter,
            share: a.min(b) / (a + b),
            beta,
        }
    }
}

/// `F`, for one problem or for one in each column.
pub(crate) struct Penalty<'a, T> {
    reduction: &'a dyn Reduction<T>,
    /// For corrections, which need few digits: the gradient that they answer is from `reduction`.
    rough: &'a dyn Reduction<T>,
    near: &'a dyn Neighbourhood<T>,
    weights: Vec<Weights>,
    /// A row for each layer of the strip.
    factors: Array2<T>,
    row_weights: Array2<f64>,
    offsets: Array2<T>,
    accuracy: f64,
    observer: &'a dyn Observer,
}

/// The minimiser of `F`.
pub(crate) struct Minimiser<T> {
    pub(crate) traces: [Array2<T>; 2],
    /// `θ jᴴDj` of each problem.
    pub(crate) jump_energies: Vec<f64>,
    pub(crate) iterations: usize,
    pub(crate) converged: Vec<bool>,
}

impl<T> Minimiser<T> {
    /// Puts the first problem's minimiser in place of Galerkin's solution.
    pub(crate) fn record(self, outcome: &mut Outcome<T>, algorithm: Algorithm) {
        (outcome.traces, outcome.jump_energy) = (self.traces, self.jump_energies[0]);
        let statistics = &mut outcome.statistics;
        (statistics.solver, statistics.algorithm) = (algorithm.solver(), algorithm);
        statistics.converged = self.converged[0];
        statistics.iterations += self.iterations;
    }
}

/// `F` at a point.
struct Evaluation<T> {
    /// Half the derivative.
    derivative: Array2<T>,
    jump: Array2<T>,
    values: Vec<f64>,
    jump_energies: Vec<f64>,
}

impl<'a, T: Scalar> Penalty<'a, T> {
    pub(crate) fn new(
        reduction: &'a dyn Reduction<T>,
        near: &'a dyn Neighbourhood<T>,
        weights: Vec<Weights>,
        factors: Array2<T>,
        observer: &'a dyn Observer,
    ) -> Self {
        Self {
            row_weights: near.strip().weights(&factors),
            offsets: near.strip().offsets(&factors),
            reduction,
            rough: reduction,
            near,
            weights,
            factors,
            accuracy: ACCURACY,
            observer,
        }
    }

    /// Stops once the iteration's error is a small part of the discretisation's.
    pub(crate) fn economise(&mut self, rough: Option<&'a SinglePrecision<'a, T>>) {
        self.accuracy = ECONOMICAL_ACCURACY;
        // The Hessian's relative error is that of a solve over β.
        let suffices =
            |error| (self.weights.iter()).all(|weights| error < ECONOMICAL_ACCURACY * weights.beta);
        if let Some(rough) = rough.filter(|rough| suffices(rough.error)) {
            self.rough = rough;
        }
    }

    fn per_column(&self, weight: impl Fn(&Weights) -> f64) -> Array1<f64> {
        self.weights.iter().map(weight).collect()
    }

    /// Without the data, the derivative is the Hessian's product with `mean`.
    fn evaluate(&self, mean: &Array2<T>, with_data: bool) -> Evaluation<T> {
        let reduction = if with_data {
            self.reduction
        } else {
            self.rough
        };
        let near = self.near;
        let mut defect = reduction.galerkin(mean).mapv_into(|entry| entry * -2.0);
        if with_data {
            defect.scaled_add(T::real(2.0), reduction.load());
        }
        // D j = defect.
        let jump = reduction.solve_energy(&defect);
        let mut rows = near
            .strip()
            .apply(&near.extend(&reduction.traces(mean, &jump)), &self.factors);
        if with_data {
            rows += &self.offsets;
        }
        let weighed = rows.clone() * &self.row_weights;
        let [positive, negative] =
            near.condense(&near.strip().apply_adjoint(&weighed, &self.factors));
        let energy = defect * self.per_column(|weights| weights.share);
        let jump_terms = near.mass(&jump) * self.per_column(|weights| weights.mass)
            + energy.mapv(|entry| entry * ENERGY_WEIGHT);
        let (mut values, mut jump_energies) = (Vec::new(), Vec::new());
        if with_data {
            values = column_products(&jump, &jump_terms)
                .iter()
                .zip(column_products(&rows, &weighed))
                .map(|(a, b)| a + b)
                .collect();
            jump_energies = column_products(&jump, &energy);
        }
        let [positive_phases, negative_phases] = reduction.phases();
        // Twice the derivative in j, which changes with m as −2 D⁻¹K.
        let by_jump = jump_terms.mapv_into(|entry| entry * 2.0)
            + &positive * positive_phases
            + &negative * negative_phases;
        let derivative =
            positive + negative - reduction.galerkin_adjoint(&reduction.solve_energy(&by_jump));
        Evaluation {
            derivative,
            jump,
            values,
            jump_energies,
        }
    }

    /// Corrects `mean` until it is the minimiser. `correct` gets the negative derivative and the norm
    /// that the gradient should reach, and returns the correction and its iterations, or gives up.
    fn refine(
        &self,
        mut mean: Array2<T>,
        mut correct: impl FnMut(&Array2<T>, Vec<f64>) -> Option<(Array2<T>, usize)>,
    ) -> Minimiser<T> {
        let mut iterations = 0;
        for round in 0.. {
            let Evaluation {
                derivative,
                jump,
                values,
                jump_energies,
            } = self.evaluate(&mean, true);
            let squares = column_products(&derivative, &self.precondition(&derivative));
            let mut targets: Vec<f64> = (self.weights.iter().zip(values))
                .map(|(weights, value)| self.accuracy * weights.beta * value.abs().sqrt())
                .collect();
            if (squares.iter().zip(&targets)).any(|(square, target)| square.abs().sqrt() > *target)
            {
                // F vanishes where the space holds the exact solution; rounding sets the floor there.
                let sizes = column_products(&mean, &self.hessian(&mean));
                for (target, size) in targets.iter_mut().zip(sizes) {
                    *target = target.max(1e-11 * size.abs().sqrt());
                }
            }
            let converged: Vec<bool> = squares
                .iter()
                .zip(&targets)
                .map(|(square, target)| square.abs().sqrt() <= *target)
                .collect();
            let is_over = round == ROUNDS || converged.iter().all(|&converged| converged);
            let Some((correction, taken)) = (!is_over)
                .then(|| {
                    correct(
                        &-derivative,
                        targets.iter().map(|target| 0.9 * target).collect(),
                    )
                })
                .flatten()
            else {
                return Minimiser {
                    traces: self.reduction.traces(&mean, &jump),
                    jump_energies,
                    iterations,
                    converged,
                };
            };
            mean += &correction;
            iterations += taken;
        }
        unreachable!("the last round returns")
    }

    /// Minimises by conjugate gradients or L-BFGS, in at most `limit` iterations.
    pub(crate) fn iterate(
        &self,
        start: Array2<T>,
        algorithm: Algorithm,
        mut limit: usize,
    ) -> Minimiser<T> {
        let minimise = if algorithm == Algorithm::Lbfgs {
            lbfgs
        } else {
            conjugate_gradient
        };
        self.refine(start, |load, floors| {
            let mut stop = Stop::new(1e-9, limit);
            stop.floors = floors;
            let minimum = (limit > 0).then(|| minimise(self, load, &stop))?;
            limit = limit.saturating_sub(minimum.iterations);
            Some((minimum.solution, minimum.iterations))
        })
    }

    /// Minimises with the Hessian as a dense matrix.
    pub(crate) fn solve_directly(&self, start: Array2<T>) -> Result<Minimiser<T>, ControlError> {
        let factors = factorise_hessian(start.nrows(), |units| self.hessian(units))?;
        Ok(self.refine(start, |load, _| Some((factors.solve_block(load.view()), 0))))
    }
}

impl<T: Scalar> Quadratic<T> for Penalty<'_, T> {
    fn hessian(&self, block: &Array2<T>) -> Array2<T> {
        self.evaluate(block, false).derivative
    }

    fn precondition(&self, block: &Array2<T>) -> Array2<T> {
        self.rough.solve_energy(block)
    }

    fn observe(&self, iteration: usize, _: f64) {
        self.observer.progress(iteration, None);
    }
}

/// Forms the matrix of the operator `hessian` from its products with unit vectors, and factorises it.
pub(crate) fn factorise_hessian<T: Scalar>(
    size: usize,
    hessian: impl Fn(&Array2<T>) -> Array2<T> + Sync,
) -> Result<Pivoted<T>, ControlError> {
    const COLUMNS: usize = 96;
    let mut matrix = Array2::zeros((size, size));
    let bands: Vec<_> = matrix.axis_chunks_iter_mut(Axis(1), COLUMNS).collect();
    bands
        .into_par_iter()
        .enumerate()
        .for_each(|(band, mut columns)| {
            let mut units = Array2::zeros(columns.dim());
            units
                .slice_mut(s![band * COLUMNS.., ..])
                .diag_mut()
                .fill(T::one());
            columns.assign(&hessian(&units));
        });
    Ok(Pivoted::dense(matrix)?)
}
