//! A mean over lights, as a weighted sum over a few of them that is exact.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;
use signfem_layers::Side;
use signfem_mesh::Point;
use signfem_mesh::vector::{add_scaled, cross, scaled};
use signfem_space::Quadrature;

use super::axes::Axes;
use super::body::{Body, direction};
use super::conditions::{Conditions, Light};
use super::options::Options;
use super::setting::Setting;
use crate::error::{MaxwellError, require_positive};

/// Beyond so many directions, the body is too large for any memory.
const MOST_DIRECTIONS: usize = 400;

/// Each member with its weight. A light that is no mean is its own member.
pub fn members(
    body: &Body,
    conditions: &Conditions,
    options: &Options,
) -> Result<Vec<(f64, Setting)>, MaxwellError> {
    let is_wave = matches!(
        conditions.light,
        Light::Wave { .. } | Light::Unpolarized { .. } | Light::Average
    );
    if options.surface.is_some() && !is_wave {
        return Err(MaxwellError::SurfaceWithoutWave);
    }
    let axes = body.axes([0.0; 3])?;
    let lights = match conditions.light {
        Light::Unpolarized { direction: ray } => {
            let is_round = axes.units[2][2] == 1.0 && options.probes.is_empty();
            polarizations(&axes, direction(ray, "the direction")?, is_round, options)
        }
        Light::Average => return average(body, conditions, options),
        Light::RandomEmitter { position } => axes
            .units
            .map(|unit| (1.0 / 3.0, Light::emitter(position, unit)))
            .into(),
        light => vec![(1.0, light)],
    };
    (lights.into_iter())
        .map(|(weight, light)| Ok((weight, Setting::new(body, conditions, light)?)))
        .collect()
}

/// |E|⁴ takes three linear polarizations, and squares take two. If all outputs are powers that go evenly round the axis, as
/// `is_round` says, p and s do not interfere, and their sum will do.
fn polarizations(axes: &Axes, ray: Point, is_round: bool, options: &Options) -> Vec<(f64, Light)> {
    let s = Axes::new([0.0; 3], axes.units[2], ray).units[1];
    let turns: &[f64] = match (options.surface.is_some(), is_round) {
        (true, _) => &[0.0, 1.0 / 3.0, 2.0 / 3.0],
        (false, false) => &[0.0, 0.5],
        (false, true) => &[0.25],
    };
    let light = |turn: &f64| {
        let (sin, cos) = (PI * turn).sin_cos();
        let polarization = add_scaled(scaled(cos, cross(ray, s)), sin, s).map(Complex64::from);
        (
            (turns.len() as f64).recip(),
            Light::Wave {
                direction: ray,
                polarization,
            },
        )
    };
    turns.iter().map(light).collect()
}

/// Gauss's rule in the cosine of the angle to the axis. A product of waves across the body is a polynomial in that, but for
/// a tail of Bessel's functions.
fn average(
    body: &Body,
    conditions: &Conditions,
    options: &Options,
) -> Result<Vec<(f64, Setting)>, MaxwellError> {
    let stack = &conditions.materials.stack;
    require_positive(conditions.wavelength, "the wavelength")?;
    if !stack.interfaces().is_empty()
        || !options.probes.is_empty()
        || options.apertures != [None; 2]
    {
        return Err(MaxwellError::Average);
    }
    let [low, high] = signfem_mesh::vector::bounding_box(body.corners()?);
    let wavenumber = TAU / conditions.wavelength * stack.half_space(Side::Above).index().re;
    let factors = if options.surface.is_some() { 4 } else { 2 };
    let phase = f64::from(factors) * wavenumber * high[0].hypot((high[1] - low[1]) / 2.0);
    // Each factor's polarization adds a degree.
    let is_enough = |&count: &usize| {
        let degree = 2 * count as i32 - factors;
        f64::from(degree) > phase && libm::jn(degree, phase) < options.grid_error()
    };
    let count = (2..MOST_DIRECTIONS)
        .find(is_enough)
        .unwrap_or(MOST_DIRECTIONS);
    // Nothing depends on where the axis points.
    let (upright, rule, mut members) = (
        body.upright(),
        Quadrature::simplex(1, 2 * count - 1),
        Vec::new(),
    );
    let axes = upright.axes([0.0; 3])?;
    for (point, weight) in rule.points().iter().zip(rule.weights()) {
        let ray = [2.0 * (point[0] * point[1]).sqrt(), 0.0, point[1] - point[0]];
        for (share, light) in polarizations(&axes, ray, true, options) {
            members.push((weight * share, Setting::new(&upright, conditions, light)?));
        }
    }
    Ok(members)
}
