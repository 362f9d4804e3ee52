//! What a wire does to a plane wave.

use std::f64::consts::{FRAC_PI_4, PI};

use num_complex::Complex64;
use signfem_mesh::Point;
use signfem_mesh::vector::dot;

use crate::discrete::{Radiation, harmonics};
use crate::estimate::Norms;

/// A wire's cross sections, which are lengths, and its far field.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Scattering {
    /// From the loss in its materials.
    pub absorption: f64,
    /// From the outgoing waves.
    pub scattering: f64,
    /// In the host.
    pub wavenumber: f64,
    center: Point,
    /// The outgoing waves' amplitudes.
    terms: Vec<Complex64>,
}

/// The error of the form that is as large as a far field of this `power`, the sum of its amplitudes' squares.
pub(crate) fn form_scale(radiation: &Radiation, power: f64) -> f64 {
    // The form's error δ changes √(πk/2) f by δ/4|a|, whose mean square is the power over 2π.
    2.0 * radiation.coefficient.abs() * (power / (2.0 * PI)).sqrt()
}

impl Scattering {
    /// From the outgoing waves' amplitudes. Also gives the largest relative error of the cross sections, and
    /// their sensitivity. `of_loss` is the error that was sampled for the loss.
    pub(super) fn new(
        radiation: &Radiation,
        terms: &[Complex64],
        absorption: f64,
        norms: &Norms,
        of_loss: f64,
    ) -> (Self, [f64; 2]) {
        let power: f64 = terms.iter().map(Complex64::norm_sqr).sum();
        let scale = form_scale(radiation, power);
        let scattering = Self {
            absorption,
            scattering: 2.0 * power / (PI * radiation.wavenumber),
            center: radiation.circle.center,
            wavenumber: radiation.wavenumber,
            terms: terms.to_vec(),
        };
        let irradiance = radiation.irradiance().abs();
        let imbalance =
            scattering.extinction(radiation.direction) - absorption - scattering.scattering;
        let of_form = norms.stationary_error().max(irradiance * imbalance.abs());
        // The absorption is also the difference of two stationary outputs.
        let of_absorption = if absorption == 0.0 {
            0.0
        } else {
            of_loss.min(of_form) / (irradiance * absorption.abs())
        };
        (
            scattering,
            [(of_form / scale).max(of_absorption), norms.energy / scale],
        )
    }

    /// By the optical theorem, in a wave of this `direction`.
    fn extinction(&self, [x, y, _]: Point) -> f64 {
        let forward = self.amplitude(y.atan2(x)) * Complex64::cis(FRAC_PI_4);
        -(8.0 * PI / self.wavenumber).sqrt() * forward.re
    }

    /// The `f` with which the scattered field goes like `f exp(ikr)/√r`, far from the origin in the
    /// direction at this `angle`. The integral of `|f|²` over the angles is the cross section.
    pub fn amplitude(&self, angle: f64) -> Complex64 {
        let turn = |term: usize| (-Complex64::I).powu(term.div_ceil(2) as u32 % 4);
        let terms = self.terms.iter().zip(harmonics(angle)).enumerate();
        let sum: Complex64 = terms
            .map(|(term, (size, harmonic))| size * harmonic * turn(term))
            .sum();
        let delay = self.wavenumber * dot([angle.cos(), angle.sin(), 0.0], self.center);
        sum * Complex64::from_polar((2.0 / (PI * self.wavenumber)).sqrt(), -FRAC_PI_4 - delay)
    }
}
