//! How a basis grows: by `D⁻¹` times the residuals of the points that it serves worst.

use num_complex::Complex64;
use rayon::prelude::*;

use super::approximation::Approximation;
use super::basis::ReducedBasis;
use super::residual::{Share, residuals};
use super::system::System;
use crate::blocks::{Block, noise};
use crate::context::{Context, Observer};
use crate::dense::column_products;
use crate::entry::as_real;
use crate::error::SolverError;

/// Of the solves with `D`. Later residuals make up for what they miss.
const ACCURACY: f64 = 2e-2;
/// The points whose residuals make one step between checks.
const SAMPLES: usize = 3;
/// The fewest steps between checks: one alone may change nothing, by symmetry.
const FEWEST_STEPS: usize = 2;
/// The part of its energy that a solution's error reaches where that is cheap.
const FINE: f64 = 1e-16;
/// So many operations take a fraction of a second.
const CHEAP: f64 = 2e9;
/// After so many vectors, it is worth a pause to learn what the points need.
const MANY: usize = 32;

/// When a basis is good enough.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Tolerance {
    /// The energy of the error over that of the solution, for a point until [`Greedy::allow`] says otherwise.
    pub relative: f64,
    /// Whether that is a guess. Growth then pauses once it [is dear](Greedy::is_dear), until `allow` is called.
    pub is_provisional: bool,
    /// Whether growth goes on to about eight digits, as long as that [is cheap](Greedy::is_cheap).
    pub polishes: bool,
}

impl Tolerance {
    /// This `relative` energy of the error, and no more.
    pub fn new(relative: f64) -> Self {
        Self {
            relative,
            is_provisional: false,
            polishes: false,
        }
    }
}

/// The growth of one [`ReducedBasis`] for a list of parameters, its *points*.
///
/// Every point is solved at *checks*, between which the basis grows by a third. What those vectors
/// changed is the error of the earlier solution, resonances and all, and so a safe measure of the later
/// one's. For two terms all residuals are parallel, and this is Lanczos's method.
#[derive(Debug, Clone)]
pub struct Greedy {
    approximations: Vec<Approximation>,
    allowed: Vec<Option<f64>>,
    tolerance: Tolerance,
    unknowns: usize,
    /// The widths at the last two checks.
    checked: [usize; 2],
    /// And at the start.
    first: usize,
    steps: usize,
}

impl Greedy {
    /// For so many `points` on this basis, which may hold vectors already.
    pub fn new<S: System>(basis: &ReducedBasis<S>, points: usize, tolerance: Tolerance) -> Self {
        Self {
            approximations: vec![Approximation::unsolved(basis); points],
            allowed: vec![None; points],
            tolerance,
            unknowns: basis.system().unknowns(),
            checked: [0; 2],
            first: 0,
            steps: 0,
        }
    }

    /// Each point's solution.
    pub fn approximations(&self) -> &[Approximation] {
        &self.approximations
    }

    /// The energy of the error that will do for a point.
    pub fn allowed(&self, point: usize) -> f64 {
        let approximation = &self.approximations[point];
        self.allowed[point]
            .unwrap_or(self.tolerance.relative * approximation.energy)
            .max(approximation.rounding())
    }

    /// Sets that, in place of the relative tolerance.
    pub fn allow(&mut self, point: usize, error: f64) {
        self.allowed[point] = Some(error);
        self.tolerance.is_provisional = false;
    }

    /// The basis's width at the last check but one. The later vectors made each point's `change`.
    pub fn earlier_width(&self) -> usize {
        self.checked[0]
    }

    /// About the operations that a basis of this width takes.
    fn work(&self, width: usize) -> f64 {
        let [unknowns, points, width] =
            [self.unknowns, self.approximations.len(), width].map(|count| count as f64);
        10.0 * unknowns * width * (width + 400.0) + 3.0 * points * width.powi(3)
    }

    /// Whether it polishes, and a basis of this width takes a fraction of a second.
    pub fn is_cheap(&self, width: usize) -> bool {
        self.tolerance.polishes && self.work(width) < CHEAP
    }

    /// Whether it has taken many vectors, and seconds.
    pub fn is_dear(&self) -> bool {
        self.checked[1] >= self.first + MANY && self.work(self.checked[1]) > 5.0 * CHEAP
    }

    /// Whether the basis has filled its memory, or is so wide that a point is cheaper by itself.
    pub fn is_full<S: System>(&self, basis: &ReducedBasis<S>) -> bool {
        basis.is_full()
    }

    /// The error that a point is driven to on a basis of this width.
    fn goal(&self, point: usize, width: usize) -> f64 {
        let energy = self.approximations[point].energy;
        let fine = if self.is_cheap(width) && energy > 0.0 {
            FINE * energy
        } else {
            f64::INFINITY
        };
        self.allowed(point).min(fine)
    }

    /// Grows the basis until every point's error will do. It also returns when the basis is full or
    /// gains nothing, and at a provisional tolerance's pause: compare each error with [`Self::allowed`].
    ///
    /// A further call goes on from there, and must have the same basis and `parameters`.
    ///
    /// # Panics
    /// If there is not one parameter for each point.
    pub fn grow<S: System>(
        &mut self,
        basis: &mut ReducedBasis<S>,
        parameters: &[S::Parameter],
        context: Context<'_>,
    ) -> Result<(), SolverError> {
        let count = self.approximations.len();
        assert_eq!(parameters.len(), count, "one parameter for each point");
        if self.steps == 0 {
            self.check(basis, parameters);
            self.first = basis.width();
            (self.approximations.iter_mut()).for_each(|point| point.error = f64::INFINITY);
        }
        loop {
            let width = basis.width();
            let excess = |point: usize| self.approximations[point].error / self.goal(point, width);
            let mut open: Vec<usize> = (0..count).filter(|&point| excess(point) > 1.0).collect();
            open.sort_by(|&a, &b| excess(b).total_cmp(&excess(a)));
            context.progress(count - open.len(), Some(count));
            let is_due = self.tolerance.is_provisional && self.is_dear();
            if self.steps > 0 && (is_due || self.is_full(basis)) {
                return Ok(());
            }
            // All points' residuals at once: none is overlooked, and their sum confirms the changes.
            let solutions: Vec<_> = (self.approximations.iter())
                .map(|point| point.coordinates.clone())
                .enumerate()
                .collect();
            if !self.step(basis, parameters, &solutions, open.is_empty())? && open.is_empty() {
                return Ok(());
            }
            if open.is_empty() {
                open.extend(0..count);
            }
            for step in 1.. {
                if step >= FEWEST_STEPS && (3 * basis.width() >= 4 * width || self.is_full(basis)) {
                    break;
                }
                context.pulse();
                let solve = |&point: &usize| (point, basis.solve(&parameters[point]));
                let solutions: Vec<_> = self.samples(&open).par_iter().map(solve).collect();
                if !self.step(basis, parameters, &solutions, false)? {
                    break;
                }
            }
            self.check(basis, parameters);
            // A point that stays singular must not hold up the others.
            if self.checked[0] == self.checked[1] {
                return Ok(());
            }
        }
    }

    /// A few of the `open` points, drawn with a leaning to the first.
    fn samples(&self, open: &[usize]) -> Vec<usize> {
        let drawn = |draw: usize| {
            (noise(self.steps as u32, draw).powi(2) * (open.len() - 1) as f64).round() as usize
        };
        let mut samples: Vec<usize> = (0..SAMPLES).map(|draw| open[drawn(draw)]).collect();
        samples.sort_unstable();
        samples.dedup();
        samples
    }

    fn check<S: System>(&mut self, basis: &ReducedBasis<S>, parameters: &[S::Parameter]) {
        (self.approximations.par_iter_mut().zip(parameters)).for_each(|(point, parameter)| {
            point.update(basis, parameter);
        });
        self.checked = [self.checked[1], basis.width()];
    }

    /// Takes in a random sum of the residuals of these `solutions`, each in units of its goal. Returns
    /// whether the basis grew: not if it holds that already, nor if it `may_stop` and the sum is small.
    fn step<S: System>(
        &mut self,
        basis: &mut ReducedBasis<S>,
        parameters: &[S::Parameter],
        solutions: &[(usize, Block)],
        may_stop: bool,
    ) -> Result<bool, SolverError> {
        self.steps += 1;
        let weight = |point: usize| {
            let unit = if self.approximations[point].energy > 0.0 {
                self.goal(point, basis.width())
            } else {
                1.0
            } * basis.system().energy_scale(&parameters[point]);
            let angle = std::f64::consts::PI * noise(point as u32, self.steps);
            Complex64::from_polar(unit.sqrt().recip(), angle)
        };
        let shares: Vec<_> = (solutions.iter())
            .filter(|pair| pair.1.iter().all(|entry| entry.is_finite()))
            .map(|(point, coordinates)| Share {
                parameter: &parameters[*point],
                coordinates,
                weight: weight(*point),
            })
            .collect();
        let residual = as_real(residuals(basis, std::slice::from_ref(&shares)).view());
        let solved = basis.system().solve_energy(&residual, ACCURACY);
        let energy: f64 = column_products(&residual, &solved).iter().sum();
        drop(residual);
        if may_stop && energy <= (shares.len() as f64).sqrt() {
            return Ok(false);
        }
        Ok(basis.extend(solved)? > 0)
    }
}
