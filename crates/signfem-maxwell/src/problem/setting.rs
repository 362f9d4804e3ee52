//! Conditions that have been checked, in the body's frame.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;
use signfem_layers::{Medium, Side, Stack};

use super::axes::Axes;
use super::body::Body;
use super::conditions::{Conditions, Light};
use super::source::{Family, Source, electron, emitter, length, wave};
use crate::error::{MaxwellError, require_positive};

const FINE_STRUCTURE: f64 = 7.297_352_569e-3;

#[derive(Debug, Clone)]
pub struct Setting {
    pub wavenumber: f64,
    pub stack: Stack,
    /// Of each material: the regions, and then the slabs.
    pub media: Vec<Medium>,
    pub axes: Axes,
    pub source: Source,
}

/// The c = (ε, −1/μ) for which the equation's form is −∫ c F·F′, with F = (E, curl E/k₀).
pub fn coefficients(medium: Medium) -> [Complex64; 2] {
    [medium.epsilon, -medium.mu.inv()]
}

impl Setting {
    /// Under the `conditions`, but for their light: this `light` is no mean.
    pub fn new(body: &Body, conditions: &Conditions, light: Light) -> Result<Self, MaxwellError> {
        let Conditions {
            wavelength,
            ref materials,
            ..
        } = *conditions;
        require_positive(wavelength, "the wavelength")?;
        let (wavenumber, stack) = (TAU / wavelength, materials.stack.clone());
        materials.check(body.names.len(), &body.axes([0.0; 3])?)?;
        let (axes, source) = match light {
            Light::Wave {
                direction,
                polarization,
            } => wave(body, &stack, wavenumber, direction, polarization),
            Light::Emitter { position, moment } => emitter(body, &stack, position, moment),
            Light::Electron {
                energy,
                position,
                width,
            } => electron(body, &stack, wavenumber, energy, position, width),
            Light::Unpolarized { .. } | Light::Average | Light::RandomEmitter { .. } => {
                unreachable!("a mean is split into its members")
            }
        }?;
        if body.names.is_empty() && !matches!(source, Source::Emitter { .. }) {
            return Err(MaxwellError::Empty);
        }
        Ok(Self {
            wavenumber,
            media: materials.media(),
            stack,
            axes,
            source,
        })
    }

    /// An emitter's r and z.
    pub fn emitter(&self) -> Option<[f64; 2]> {
        match self.source {
            Source::Emitter { place, .. } => Some(place),
            _ => None,
        }
    }

    /// Whether they differ only in their loads.
    pub fn has_matrix_of(&self, other: &Self) -> bool {
        self.wavenumber == other.wavenumber && self.media == other.media
    }

    /// The incident wave's wavenumber across the axis.
    pub fn radial_wavenumber(&self) -> f64 {
        match self.source {
            Source::Wave { transverse, .. } => self.wavenumber * transverse,
            _ => 0.0,
        }
    }

    /// Whether it drives every order.
    pub fn is_off_axis(&self) -> bool {
        match self.source {
            Source::Wave { transverse, .. } => transverse > 0.0,
            Source::Emitter { place, .. } => place[0] > 0.0,
            Source::Electron(beam) => beam.distance > 0.0,
        }
    }

    pub fn drives(&self, order: usize, family: Family) -> bool {
        let (is_even, is_off_axis, zero) =
            (family == Family::Even, self.is_off_axis(), Complex64::ZERO);
        match self.source {
            Source::Wave { amplitudes, .. } => {
                (order == 1 || is_off_axis) && amplitudes[family as usize] != zero
            }
            Source::Emitter { moment, .. } => {
                (order == 1 || is_off_axis) && moment[family as usize] != zero
                    || (order == 0 || is_off_axis) && is_even && moment[2] != zero
            }
            Source::Electron(_) => (order == 0 || is_off_axis) && is_even,
        }
    }

    /// What powers are divided by: the wave's irradiance, or the emitter's power in the host alone. An electron's
    /// become probabilities.
    pub fn reference_power(&self) -> f64 {
        match self.source {
            Source::Wave { from, .. } => {
                let medium = self.stack.half_space(from);
                (medium.index() / medium.mu).re
            }
            Source::Emitter { moment, .. } => {
                let host = self.stack.half_space(Side::Above);
                self.wavenumber.powi(4) * (host.index() * host.mu).re * length(&moment).powi(2)
                    / (6.0 * PI)
            }
            Source::Electron(_) => self.wavenumber.powi(2) / (4.0 * FINE_STRUCTURE),
        }
    }
}
