//! What drives the field, in the body's frame.

use num_complex::Complex64;
use signfem_layers::{Polarization, Side, Stack, StackError};
use signfem_mesh::Point;
use signfem_mesh::vector::{cross, difference, dot};

use super::axes::{Axes, unit};
use super::body::{Body, direction};
use crate::error::{MaxwellError, require, require_positive};

/// A polarization may lean this far towards its ray, as one typed with two digits does. That part is dropped.
const LEANING: f64 = 0.02;
/// A part of a unit vector that is only rounding.
const ROUNDING: f64 = 1e-12;

/// The electron's, in keV.
const REST_ENERGY: f64 = 510.998_95;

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
    /// It lies at this (r, z) in the plane φ = 0.
    Emitter {
        place: [f64; 2],
        moment: [Complex64; 3],
    },
    Electron(Beam),
}

/// A line of dipoles along z in the plane φ = 0, of the density exp(i `along` z). Its field falls as K₀(`decay` ρ).
#[derive(Debug, Clone, Copy)]
pub struct Beam {
    pub distance: f64,
    pub width: f64,
    pub along: f64,
    pub decay: f64,
}

impl Beam {
    /// Whether none of its charge comes within a `radius` of the axis.
    pub fn passes(&self, radius: f64) -> bool {
        self.distance - 7.0 * self.width > radius
    }
}

pub fn length(vector: &[Complex64]) -> f64 {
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

pub fn wave(
    body: &Body,
    stack: &Stack,
    wavenumber: f64,
    ray: Point,
    polarization: [Complex64; 3],
) -> Result<(Axes, Source), MaxwellError> {
    let ray = direction(ray, "the direction")?;
    let axes = body.axes(ray)?;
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
        ..axes
    }
    .complex_components(polarization);
    if along.norm() > LEANING * size {
        return Err(MaxwellError::Polarization);
    }
    let index = medium.index().re;
    let scale = Complex64::cis(wavenumber * index * dot(ray, axes.origin)) / length(&[p, s]);
    let source = Source::Wave {
        from,
        transverse: if sine > ROUNDING { index * sine } else { 0.0 },
        amplitudes: without_rounding([p * scale, s * scale]),
    };
    Ok((axes, source))
}

/// The body's frame with a point in its plane φ = 0, and the point's r and z.
fn towards(
    body: &Body,
    point: Point,
    name: &'static str,
) -> Result<(Axes, [f64; 2]), MaxwellError> {
    require(point.iter().all(|x| x.is_finite()), name, "finite")?;
    let axes = body.axes([0.0; 3])?;
    let [r, z, _] = axes.cylindrical(point).0;
    let offset = unit(difference(point, axes.origin)).filter(|_| r > 0.0);
    Ok((body.axes(offset.unwrap_or_default())?, [r, z]))
}

pub fn emitter(
    body: &Body,
    stack: &Stack,
    position: Point,
    moment: [Complex64; 3],
) -> Result<(Axes, Source), MaxwellError> {
    let (axes, place) = towards(body, position, "the emitter's position")?;
    require(
        length(&moment).powi(2).is_normal(),
        "the emitter's moment",
        "a finite vector that is not zero",
    )?;
    if !stack.half_space(Side::Above).is_transparent() {
        return Err(StackError::OpaqueHost.into());
    }
    let moment = without_rounding(axes.complex_components(moment));
    Ok((axes, Source::Emitter { place, moment }))
}

pub fn electron(
    body: &Body,
    stack: &Stack,
    wavenumber: f64,
    energy: f64,
    [x, y]: [f64; 2],
    width: f64,
) -> Result<(Axes, Source), MaxwellError> {
    require_positive(energy, "the electron's energy")?;
    require(
        width == 0.0 || width > 0.0 && width.is_normal(),
        "the beam's width",
        "finite, and not negative",
    )?;
    let (axes, [distance, _]) = towards(body, [x, y, 0.0], "the electron's position")?;
    let (host, sense) = (stack.half_space(Side::Above), axes.units[2][2]);
    let speed = (energy * (energy + 2.0 * REST_ENERGY)).sqrt() / (energy + REST_ENERGY);
    if !stack.interfaces().is_empty() || !host.is_lossless_dielectric() {
        Err(MaxwellError::ElectronMedium)
    } else if sense.abs() < 1.0 {
        Err(MaxwellError::ElectronAcrossAxis)
    } else if speed * host.index().re >= 1.0 - ROUNDING {
        Err(MaxwellError::Cherenkov)
    } else if width == 0.0 && distance <= body.radius() {
        Err(MaxwellError::ElectronThrough)
    } else {
        let decay = wavenumber * (speed.powi(-2) - host.index().re.powi(2)).sqrt();
        Ok((
            axes,
            Source::Electron(Beam {
                distance,
                width,
                along: sense * wavenumber / speed,
                decay,
            }),
        ))
    }
}
