//! Conditions that have been checked, in the body's frame.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;
use signfem_layers::{Medium, Polarization, Side, Stack, StackError};
use signfem_mesh::Point;
use signfem_mesh::vector::{cross, dot};

use super::axes::Axes;
use super::body::{Body, direction};
use super::conditions::{Conditions, Light};
use crate::error::{MaxwellError, require, require_positive};

/// A polarization may lean this far towards its ray, as one typed with two digits does. That part is dropped.
const LEANING: f64 = 0.02;
/// A part of a unit vector that is only rounding.
const ROUNDING: f64 = 1e-12;

/// How the fields of an azimuthal order m go round the axis.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Family {
    /// E as (cos, sin, cos) mφ and its curl as (sin, cos, sin): a p wave in the plane φ = 0.
    Even,
    /// The same turned by 90°/m, so E as (sin, −cos, sin): an s wave.
    Odd,
}

impl Family {
    pub const BOTH: [Family; 2] = [Family::Even, Family::Odd];

    pub fn polarization(self) -> Polarization {
        match self {
            Family::Even => Polarization::P,
            Family::Odd => Polarization::S,
        }
    }

    /// What stands for the even family's cos mφ and sin mφ.
    pub fn pattern(self, order: usize, azimuth: f64) -> [f64; 2] {
        let (sin, cos) = (order as f64 * azimuth).sin_cos();
        match self {
            Family::Even => [cos, sin],
            Family::Odd => [sin, -cos],
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub enum Source {
    /// It travels in the plane φ = 0, and has an amplitude for each family.
    Wave {
        from: Side,
        transverse: f64,
        amplitudes: [Complex64; 2],
    },
    Emitter {
        height: f64,
        moment: [Complex64; 3],
    },
}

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

fn length(vector: &[Complex64]) -> f64 {
    vector
        .iter()
        .fold(0.0, |sum: f64, part| sum.hypot(part.norm()))
}

fn without_rounding<const N: usize>(vector: [Complex64; N]) -> [Complex64; N] {
    vector.map(|part| {
        if part.norm() > ROUNDING * length(&vector) {
            part
        } else {
            Complex64::ZERO
        }
    })
}

impl Setting {
    pub fn new(body: &Body, conditions: &Conditions) -> Result<Self, MaxwellError> {
        let Conditions {
            wavelength,
            ref materials,
            light,
        } = *conditions;
        require_positive(wavelength, "the wavelength")?;
        let (wavenumber, stack) = (TAU / wavelength, materials.stack.clone());
        materials.check(body.names.len(), &body.axes([0.0; 3])?)?;
        let (axes, source) = match light {
            Light::Wave {
                direction: ray,
                polarization,
            } => {
                let ray = direction(ray, "the direction")?;
                let axes = body.axes(ray)?;
                (axes, wave(&stack, wavenumber, &axes, ray, polarization)?)
            }
            Light::Emitter { position, moment } => {
                let axes = body.axes([0.0; 3])?;
                (axes, emitter(&stack, &axes, position, moment)?)
            }
        };
        if body.names.is_empty() && matches!(source, Source::Wave { .. }) {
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

    pub fn emitter_height(&self) -> Option<f64> {
        match self.source {
            Source::Wave { .. } => None,
            Source::Emitter { height, .. } => Some(height),
        }
    }

    /// The incident wave's wavenumber across the axis.
    pub fn radial_wavenumber(&self) -> f64 {
        match self.source {
            Source::Wave { transverse, .. } => self.wavenumber * transverse,
            Source::Emitter { .. } => 0.0,
        }
    }

    pub fn drives(&self, order: usize, family: Family) -> bool {
        let amplitude = match (self.source, order, family) {
            (
                Source::Wave {
                    transverse,
                    amplitudes,
                    ..
                },
                ..,
            ) if order == 1 || transverse > 0.0 => amplitudes[family as usize],
            (Source::Emitter { moment, .. }, 0, Family::Even) => moment[2],
            (Source::Emitter { moment, .. }, 1, _) => moment[family as usize],
            _ => Complex64::ZERO,
        };
        amplitude != Complex64::ZERO
    }

    /// What powers are divided by: the wave's irradiance, or the emitter's power in the host alone.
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
        }
    }
}

fn wave(
    stack: &Stack,
    wavenumber: f64,
    axes: &Axes,
    ray: Point,
    polarization: [Complex64; 3],
) -> Result<Source, MaxwellError> {
    let size = length(&polarization);
    require(
        size.is_normal(),
        "the polarization",
        "a finite vector that is not zero",
    )?;
    let [sine, _, cosine] = axes.components(ray);
    let is_layered = !stack.interfaces().is_empty();
    let from = if cosine > 0.0 {
        Side::Below
    } else {
        Side::Above
    };
    // Nearer than this, the sine has no digits left for the angle.
    if is_layered && cosine.abs() < 1e-6 {
        return Err(MaxwellError::Grazing);
    }
    let medium = stack.half_space(from);
    if !medium.is_transparent() {
        return Err(MaxwellError::Opaque(if is_layered {
            from
        } else {
            Side::Above
        }));
    }
    let s = axes.units[1];
    let [p, s, along] = Axes {
        units: [cross(ray, s), s, ray],
        ..*axes
    }
    .complex_components(polarization);
    if along.norm() > LEANING * size {
        return Err(MaxwellError::Polarization);
    }
    let index = medium.index().re;
    let scale = Complex64::cis(wavenumber * index * dot(ray, axes.origin)) / length(&[p, s]);
    Ok(Source::Wave {
        from,
        transverse: if sine > ROUNDING { index * sine } else { 0.0 },
        amplitudes: without_rounding([p * scale, s * scale]),
    })
}

fn emitter(
    stack: &Stack,
    axes: &Axes,
    position: Point,
    moment: [Complex64; 3],
) -> Result<Source, MaxwellError> {
    require(
        position.iter().all(|x| x.is_finite()),
        "the emitter's position",
        "finite",
    )?;
    require(
        length(&moment).powi(2).is_normal(),
        "the emitter's moment",
        "a finite vector that is not zero",
    )?;
    if !stack.half_space(Side::Above).is_transparent() {
        return Err(StackError::OpaqueHost.into());
    }
    match axes.cylindrical(position).0 {
        [0.0, height, _] => Ok(Source::Emitter {
            height,
            moment: without_rounding(axes.complex_components(moment)),
        }),
        _ => Err(MaxwellError::EmitterOffAxis),
    }
}
