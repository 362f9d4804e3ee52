//! The problem's light as the library takes it.

use super::media::optics;
use super::plane::Plane;
use crate::error::StudyError;
use signfem_maxwell::{Light, Polarization};
use signfem_mesh::Point;
use signfem_problem::{Illumination, Polarized, Problem};

/// A photon's energy in eV times its wavelength in nm.
const PHOTON: f64 = 1_239.841_984;

pub(super) fn light(problem: &Problem) -> Result<Light, StudyError> {
    let unknown = || {
        optics(problem)
            .origin
            .error("this light cannot be solved for")
            .into()
    };
    Ok(match &optics(problem).light {
        Illumination::Wave {
            direction,
            polarization,
            ..
        } => match (**direction, **polarization) {
            (direction, Polarized::S) => Light::wave(direction, Polarization::S),
            (direction, Polarized::P) => Light::wave(direction, Polarization::P),
            (direction, Polarized::Unpolarized) => Light::Unpolarized { direction },
            (direction, Polarized::Along(polarization)) => Light::Wave {
                direction,
                polarization,
            },
            _ => return Err(unknown()),
        },
        Illumination::Average => Light::Average,
        Illumination::Emitter {
            position, moment, ..
        } => {
            let position = **position;
            moment.map_or(Light::RandomEmitter { position }, |moment| Light::Emitter {
                position,
                moment,
            })
        }
        Illumination::Electron {
            energy,
            position,
            width,
            ..
        } => Light::Electron {
            energy: **energy,
            position: **position,
            width: *width,
        },
        _ => return Err(unknown()),
    })
}

/// A mean over lights has no field. One of them is shown in its place, and has this name.
pub(super) fn stand_in(problem: &Problem) -> Option<(Light, &'static str)> {
    let axis = optics(problem).axis;
    Some(match light(problem).ok()? {
        Light::Unpolarized { direction } => (Light::wave(direction, Polarization::P), "the p wave"),
        Light::Average => (
            Light::Wave {
                direction: Plane::holding(axis.foot, axis.direction, &[]).units[0],
                polarization: axis.direction.map(Into::into),
            },
            "E₀ along the axis",
        ),
        Light::RandomEmitter { position } => (
            Light::emitter(position, axis.direction),
            "a moment along the axis",
        ),
        _ => return None,
    })
}

/// Where the emitter is, if there is one.
pub(super) fn emitter(problem: &Problem) -> Option<Point> {
    match &optics(problem).light {
        Illumination::Emitter { position, .. } => Some(**position),
        _ => None,
    }
}

/// With an electron, the energy in eV that it loses.
pub(super) fn energy_loss(problem: &Problem) -> Option<f64> {
    let nanometres = problem.wavelength? * problem.unit?.nanometres();
    matches!(optics(problem).light, Illumination::Electron { .. }).then_some(PHOTON / nanometres)
}
