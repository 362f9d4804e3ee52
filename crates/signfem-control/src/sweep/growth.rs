//! How the basis grows: by `D⁻¹` times the residuals of the points that it serves worst.
//!
//! For two parts and no damping all residuals are parallel, and this is Lanczos's method. Every point
//! is solved at *checks*, between which the basis grows by a third. What those vectors changed is the
//! error of the earlier solution, resonances and all, and so a safe measure of the later one's.

use num_complex::Complex64;
use rayon::prelude::*;
use signfem_space::Scalar;

use super::state::State;
use crate::discrete::blocks::Block;
use crate::discrete::noise;
use crate::error::ControlError;
use crate::options::Observer;
use crate::reduction::{Projection, Share};
use crate::stability::NEAR;

/// Of the solves by multigrid. Later residuals make up for what they miss.
pub(super) const ACCURACY: f64 = 2e-2;
/// Beyond so many vectors, a point is cheaper by itself.
const WIDEST: usize = 480;
/// The points whose residuals make one step between checks.
const SAMPLES: usize = 3;
/// The fewest steps between checks: one alone may change nothing, by symmetry.
const FEWEST_STEPS: usize = 2;
/// The part of its energy that a solution's error reaches where that is cheap,
const FINE: f64 = 1e-16;
/// and that no error need be below.
const ROUNDING: f64 = 1e-18;
/// So many operations take a fraction of a second.
const CHEAP: f64 = 2e9;
/// After so many vectors, the estimates are worth their pass over the mesh, to learn what the points need.
const MANY: usize = 32;

pub(super) struct Growth<'a, T> {
    pub(super) projection: Projection<'a, T>,
    pub(super) states: Vec<State<T>>,
    /// The widths at the last two checks.
    pub(super) checked: [usize; 2],
    /// And at the start.
    first: usize,
    steps: usize,
    /// Whether it goes beyond what the estimates need, where that is cheap.
    polishes: bool,
}

impl<'a, T: Scalar> Growth<'a, T> {
    pub(super) fn new(
        projection: Projection<'a, T>,
        states: Vec<State<T>>,
        is_economical: bool,
    ) -> Self {
        Self {
            polishes: !is_economical || states.iter().any(|state| state.strength.floor < NEAR),
            projection,
            states,
            checked: [0; 2],
            first: 0,
            steps: 0,
        }
    }

    /// About the operations that a basis of this width takes.
    fn work(&self, width: usize) -> f64 {
        let [unknowns, points, width] =
            [self.projection.basis.all.len(), self.states.len(), width].map(|count| count as f64);
        10.0 * unknowns * width * (width + 400.0) + 3.0 * points * width.powi(3)
    }

    pub(super) fn is_cheap(&self, width: usize) -> bool {
        self.polishes && self.work(width) < CHEAP
    }

    /// Whether it has taken many vectors, and seconds.
    pub(super) fn is_dear(&self) -> bool {
        self.checked[1] >= self.first + MANY && self.work(self.checked[1]) > 5.0 * CHEAP
    }

    pub(super) fn is_full(&self) -> bool {
        self.projection.width() >= self.projection.room.min(WIDEST)
    }

    /// The error that will do for a point. Until its estimates are known, a tenth of what a
    /// smooth function would have on so many nodes.
    pub(super) fn allowed(&self, state: &State<T>) -> f64 {
        let space = self.projection.affine.numbering.space();
        let size = space.degree() as f64
            * (space.node_count() as f64).powf(-1.0 / space.mesh().dimension() as f64);
        let guess = 1e-2 * size.powi(2 * space.degree() as i32) * state.energy;
        state.allowed.unwrap_or(guess).max(Self::rounding(state))
    }

    pub(super) fn rounding(state: &State<T>) -> f64 {
        (ROUNDING * state.energy).max(f64::MIN_POSITIVE)
    }

    fn goal(&self, state: &State<T>) -> f64 {
        let fine = if self.is_cheap(self.projection.width()) && state.energy > 0.0 {
            FINE * state.energy
        } else {
            f64::INFINITY
        };
        self.allowed(state).min(fine)
    }

    /// Grows the basis until every point's error will do, or it is time to ask the estimates.
    pub(super) fn grow(&mut self, observer: &dyn Observer) -> Result<(), ControlError> {
        if self.steps == 0 {
            self.check();
            self.first = self.projection.width();
            self.states
                .iter_mut()
                .for_each(|state| state.error = f64::INFINITY);
        }
        loop {
            let mut open: Vec<usize> = (0..self.states.len())
                .filter(|&point| self.excess(point) > 1.0)
                .collect();
            open.sort_by(|&a, &b| self.excess(b).total_cmp(&self.excess(a)));
            observer.progress(self.states.len() - open.len(), Some(self.states.len()));
            let width = self.projection.width();
            let is_due = self.states[0].allowed.is_none() && self.is_dear();
            if self.steps > 0 && (is_due || self.is_full()) {
                return Ok(());
            }
            // All points' residuals at once: none is overlooked, and their sum confirms the changes.
            let solutions = (self
                .states
                .iter()
                .map(|state| State::padded(&state.solution, &self.projection)))
            .enumerate();
            if !self.step(&solutions.collect::<Vec<_>>(), open.is_empty())? && open.is_empty() {
                return Ok(());
            }
            if open.is_empty() {
                open.extend(0..self.states.len());
            }
            for step in 1.. {
                if step >= FEWEST_STEPS
                    && (3 * self.projection.width() >= 4 * width || self.is_full())
                {
                    break;
                }
                let drawn = |draw: usize| {
                    (noise(self.steps as u32, draw).powi(2) * (open.len() - 1) as f64).round()
                        as usize
                };
                let mut samples: Vec<usize> = (0..SAMPLES).map(|draw| open[drawn(draw)]).collect();
                samples.sort_unstable();
                samples.dedup();
                let solve = |&point: &usize| (point, self.states[point].solved(&self.projection));
                if !self.step(&samples.par_iter().map(solve).collect::<Vec<_>>(), false)? {
                    break;
                }
            }
            self.check();
            // A point that stays singular must not hold up the others.
            if self.checked[0] == self.checked[1] {
                return Ok(());
            }
        }
    }

    fn check(&mut self) {
        let projection = &self.projection;
        self.states
            .par_iter_mut()
            .for_each(|state| state.check(projection));
        self.checked = [self.checked[1], projection.width()];
    }

    fn excess(&self, point: usize) -> f64 {
        self.states[point].error / self.goal(&self.states[point])
    }

    /// Takes in a random sum of the residuals of these `solutions`, each in units of its goal. Returns
    /// whether the basis grew: not if it holds that already, nor if it `may_stop` and the sum is small.
    fn step(&mut self, solutions: &[(usize, Block)], may_stop: bool) -> Result<bool, ControlError> {
        self.steps += 1;
        let share = |(point, solution): &'_ (usize, Block)| {
            let state = &self.states[*point];
            // The basis's `D` has the first part's scale at one.
            let unit = if state.energy > 0.0 {
                self.goal(state)
            } else {
                1.0
            } * state.scales[0].norm();
            let weight = Complex64::from_polar(
                unit.sqrt().recip(),
                std::f64::consts::PI * noise(*point as u32, self.steps),
            );
            solution
                .iter()
                .all(|entry| entry.is_finite())
                .then_some((state, weight))
        };
        let shares: Vec<Share<'_>> = (solutions.iter())
            .filter_map(|pair| {
                let (state, weight) = share(pair)?;
                Some(Share {
                    scales: &state.scales,
                    strength: state.strength.value,
                    solution: &pair.1,
                    weight,
                })
            })
            .collect();
        let (solved, energies) = self
            .projection
            .solve(&self.projection.residual(&shares), ACCURACY);
        if may_stop && energies.iter().sum::<f64>() <= (shares.len() as f64).sqrt() {
            return Ok(false);
        }
        Ok(self.projection.extend(solved)? > 0)
    }
}
