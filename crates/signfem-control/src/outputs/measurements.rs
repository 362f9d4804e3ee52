//! What a route to a solution has to measure of it.

use num_complex::Complex64;
use signfem_space::Scalar;

use super::emission::Emitter;
use super::list::Outputs;
use super::response::Induced;
use crate::discrete::{Host, Radiation};
use crate::estimate::{Norms, Sampled};
use crate::problem::Problem;
use crate::solution::Probe;

pub(crate) struct Measurements<'a, T> {
    pub(crate) problem: &'a Problem<'a, T>,
    /// On each region's `ε`.
    pub(crate) factors: &'a [T],
    pub(crate) norms: Norms,
    /// The terms of `ρ²` that the pollution was sampled from.
    pub(crate) within: f64,
    /// A region's `∫ |ε| |∇u|²`. It is asked for only at a probe that may be shielded.
    pub(crate) energy_in: &'a dyn Fn(usize) -> f64,
    pub(crate) probes: &'a [Probe],
    pub(crate) at_probes: Vec<Sampled<T>>,
    pub(crate) integrals: Integrals<'a, T>,
    /// Each region's loss, as far as it counts as absorption; none without an applied field or a wave.
    pub(crate) losses: Vec<f64>,
    /// The default method's outputs, if this one has a bias that no residual shows.
    pub(crate) unbiased: Option<&'a Outputs<T>>,
}

/// What the outputs of each kind of surroundings are made of.
pub(crate) enum Integrals<'a, T> {
    Closed,
    Field(&'a Host<T>, Induced<T>),
    Emitter {
        emitter: &'a Emitter,
        /// One for each of its surfaces.
        at_surfaces: Vec<Sampled<T>>,
        /// What makes their sum stationary.
        reaction: T,
        /// Whether a corner absorbs, even if no material does.
        absorbs: bool,
    },
    Lattice {
        /// `∫ ∇uᵢ·ε∇uⱼ`.
        forms: [[T; 3]; 3],
        /// Of the solutions for the axes after the first.
        others: Vec<Norms>,
    },
    Wave {
        radiation: &'a Radiation,
        /// The outgoing waves' amplitudes.
        terms: Vec<Complex64>,
        /// The loss's error from afar, as in [`Sampled`].
        pollution: f64,
    },
}

impl<T: Scalar> Measurements<'_, T> {
    pub(super) fn host(&self) -> Option<&Host<T>> {
        match self.integrals {
            Integrals::Field(host, _) => Some(host),
            _ => None,
        }
    }

    /// Each region's part of the absorption.
    pub(super) fn absorptions(&self) -> Vec<f64> {
        let unit = match self.integrals {
            Integrals::Field(host, _) => host.density(self.factors[host.region]),
            Integrals::Wave { radiation, .. } => radiation.irradiance(),
            Integrals::Closed | Integrals::Emitter { .. } | Integrals::Lattice { .. } => {
                return Vec::new();
            }
        };
        self.losses.iter().map(|loss| loss / unit).collect()
    }
}
