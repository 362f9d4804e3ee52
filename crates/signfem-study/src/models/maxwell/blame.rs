//! The library's refusals, at the lines of the problem that cause them.

use crate::error::StudyError;
use signfem_maxwell::{MaxwellError, Side, StackError};
use signfem_problem::{Illumination, Origin, Problem};

pub(super) fn blame(problem: &Problem) -> impl Fn(MaxwellError) -> StudyError {
    move |error| {
        if matches!(error, MaxwellError::Solver(_)) {
            return StudyError::Maxwell(error);
        }
        let origin = origin(problem, &error).unwrap_or(&problem.origin);
        origin.error(error.to_string()).into()
    }
}

fn origin<'a>(problem: &'a Problem, error: &MaxwellError) -> Option<&'a Origin> {
    use StackError::{EmitterOnInterface, InSubstrate, LossyEmitter, OpaqueHost, Overlap};
    let optics = problem.optics.as_ref()?;
    Some(match (error, &optics.light) {
        (MaxwellError::Polarization, Illumination::Wave { polarization, .. }) => {
            &polarization.origin
        }
        (MaxwellError::Opaque(Side::Above) | MaxwellError::Stack(OpaqueHost), _) => {
            &problem.host.as_ref()?.origin
        }
        (MaxwellError::Grazing | MaxwellError::Opaque(_), Illumination::Wave { direction, .. }) => {
            &direction.origin
        }
        (
            MaxwellError::EmitterOffAxis | MaxwellError::Stack(LossyEmitter | EmitterOnInterface),
            Illumination::Emitter { position, .. },
        ) => &position.origin,
        (MaxwellError::Stack(Overlap([_, layer]) | InSubstrate(layer)), _) => {
            &optics.layers[*layer].origin
        }
        (MaxwellError::Shape(name), _) => {
            let mut regions = problem.regions.iter();
            &regions
                .find(|region| region.name.to_string() == *name)?
                .name
                .origin
        }
        (MaxwellError::Cherenkov, Illumination::Electron { energy, .. }) => &energy.origin,
        (
            MaxwellError::NarrowBeam | MaxwellError::ElectronThrough,
            Illumination::Electron { position, .. },
        ) => &position.origin,
        (MaxwellError::SurfaceWithoutWave | MaxwellError::NoSurface(_), _) => {
            &problem.surface.as_ref()?.origin
        }
        (
            MaxwellError::Average | MaxwellError::ElectronMedium | MaxwellError::ElectronAcrossAxis,
            _,
        ) => &optics.origin,
        (MaxwellError::Space(_), _) => &problem.solver.order.origin,
        _ => return None,
    })
}
