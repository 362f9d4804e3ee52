//! An emitter's rates: from the mesh, or over a bare stack from Sommerfeld's integral.

use super::blame::blame;
use super::media::optics;
use super::statement::{Statement, wavelength};
use crate::error::StudyError;
use signfem_maxwell::Decay;
use signfem_problem::Illumination;
use std::f64::consts::TAU;

/// Over the rate in the host alone.
#[derive(Clone, Copy)]
pub(super) struct Rates {
    pub(super) total: f64,
    /// Up and down.
    pub(super) radiative: [f64; 2],
    pub(super) nonradiative: f64,
    pub(super) estimate: f64,
}

impl Rates {
    pub(super) fn of(decay: &Decay) -> Self {
        Self {
            total: decay.total,
            radiative: [decay.radiative_up, decay.radiative_down],
            nonradiative: decay.nonradiative,
            estimate: decay.estimate,
        }
    }

    /// `None` unless there is an emitter and no region. These hold for any film, one with a backward wave too.
    pub(super) fn over_bare_stack(statement: &Statement) -> Result<Option<Self>, StudyError> {
        let problem = statement.problem;
        let (
            Illumination::Emitter {
                position, moment, ..
            },
            [],
        ) = (&optics(problem).light, &problem.regions[..])
        else {
            return Ok(None);
        };
        let wavenumber = TAU / wavelength(problem)?;
        let emission = (statement.media.stack(problem))
            .and_then(|stack| stack.emitter(wavenumber, position[2]))
            .map_err(|error| blame(problem)(error.into()))?;
        let [x, y, z] = moment.map_or([1.0; 3], |moment| moment.map(|part| part.norm_sqr()));
        let share = z / (x + y + z);
        let mean = |rate: fn(&signfem_maxwell::Rates) -> f64| {
            share * rate(&emission.upright) + (1.0 - share) * rate(&emission.flat)
        };
        let (total, radiative) = (
            mean(|rates| rates.total),
            [mean(|rates| rates.up), mean(|rates| rates.down)],
        );
        Ok(Some(Self {
            total,
            radiative,
            nonradiative: mean(|rates| rates.guided),
            estimate: (mean(|rates| rates.error) / total.min(radiative[0] + radiative[1]))
                .min(f64::MAX),
        }))
    }
}
