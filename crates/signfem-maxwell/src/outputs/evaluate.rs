//! Adds the orders up, and compares the two levels.

use signfem_layers::Side;

use super::current::{Current, Induced};
use super::doubts::doubts;
use super::estimator::Estimator;
use super::far::{FarField, Power, Radiation};
use super::list::{CrossSections, Decay, Electron, Outputs};
use super::near::{probes, surface};
use crate::discrete::Discretisation;
use crate::geometry::Corner;
use crate::problem::{Options, Setting, Source, length};

/// A part of the radiation that is smaller than this has its error measured against this.
const FAINTEST: f64 = 1e-6;

/// What the error of each kind of output is measured against.
#[derive(Debug, Clone, Default)]
pub struct Scales {
    pub absorption: f64,
    /// Above and below: the whole, and what is collected.
    pub radiation: [[f64; 2]; 2],
    /// An emitter's total, or an electron's loss.
    pub work: Option<f64>,
    pub probes: Vec<f64>,
}

#[derive(Debug, Clone)]
pub struct Evaluation {
    pub outputs: Outputs,
    /// The highest order's largest share of an output, which stands for the orders left out.
    pub tail: f64,
    pub scales: Scales,
    /// Each strip's part in the surface's errors.
    pub strips: Vec<f64>,
}

/// An output's value, with the highest order's part of it.
struct Sum {
    power: Power,
    last: f64,
}

pub fn evaluate(
    discrete: &Discretisation,
    corners: &[Corner],
    options: &Options,
    setting: &Setting,
    currents: &[Current],
) -> Evaluation {
    let (doubt, mut warnings) = doubts(
        corners,
        &setting.media,
        &setting.stack,
        setting.wavenumber,
        discrete.meridian.domain.slope,
    );
    // A ring's rates are values at a point, for which the higher level gains less on the lower.
    let is_ring = discrete.meridian.ball.is_some_and(|ball| ball.is_ring());
    let doubt = doubt * options.doubt() * if is_ring { 2.0 } else { 1.0 };
    let mut estimator = Estimator::new(discrete, setting, currents, doubt);
    let cut = estimator.cut;
    let sum = |of: &dyn Fn(&Induced) -> f64| Sum {
        power: Power {
            value: currents.iter().map(|current| of(&current.levels[0])).sum(),
            error: currents
                .iter()
                .map(|current| (of(&current.levels[0]) - of(&current.levels[1])).abs())
                .sum(),
        },
        last: currents
            .iter()
            .filter(|current| Some(current.order) == cut)
            .map(|current| of(&current.levels[0]).abs())
            .sum(),
    };
    let (regions, work) = (
        (0..discrete.meridian.regions)
            .map(|region| sum(&|level| level.absorption[region]))
            .collect::<Vec<_>>(),
        sum(&|level| level.work),
    );
    let region_absorption: Vec<f64> = regions.iter().map(|region| region.power.value).collect();
    let absorption: f64 = region_absorption.iter().sum();
    let far = FarField {
        discrete,
        setting,
        currents,
    };
    let sides: [Radiation; 2] = [Side::Above, Side::Below].map(|side| far.radiation(side, options));
    let [up, down] = sides.map(|side| side.whole.value);
    let mut scales = Scales {
        absorption: region_absorption.iter().map(|part| part.abs()).sum(),
        radiation: sides.map(|side| {
            [side.whole, side.collected].map(|power| power.value.max(FAINTEST * (up + down)))
        }),
        work: (!matches!(setting.source, Source::Wave { .. })).then_some(work.power.value),
        probes: Vec::new(),
    };
    // On layers an emitter's loss is a difference, with the error of the total.
    if let Some(work) = scales
        .work
        .filter(|_| !setting.stack.interfaces().is_empty())
    {
        scales.absorption = work;
    }
    let absorbed = estimator.bind(
        regions.iter().map(|region| region.power.error).sum(),
        regions.iter().map(|region| region.last).sum(),
        scales.absorption,
    );
    let mut radiated: f64 = 0.0;
    for (side, scales) in sides.iter().zip(scales.radiation) {
        for (i, power) in [side.whole, side.collected].into_iter().enumerate() {
            radiated = radiated.max(estimator.bind(
                power.error,
                f64::from(cut.is_some()) * side.last[i],
                scales[i],
            ));
        }
    }

    let probes = probes(discrete, setting, currents, &mut estimator);
    scales.probes = probes.iter().map(|probe| length(&probe.field)).collect();
    let (surface, strips) = surface(
        discrete,
        corners,
        setting,
        currents,
        &mut estimator,
        &mut warnings,
    )
    .unzip();
    let work_estimate = match scales.work {
        Some(total) => estimator.bind(work.power.error, work.last, total),
        None => estimator.estimate(work.power.error, work.last, work.power.value),
    };
    let [collected, collected_below] =
        [0, 1].map(|side| options.apertures[side].map(|_| sides[side].collected.value));
    let mut outputs = Outputs {
        cross_sections: None,
        decay: None,
        electron: None,
        surface,
        probes,
        warnings,
    };
    match scales.work {
        None => {
            outputs.cross_sections = Some(CrossSections {
                absorption,
                region_absorption,
                scattering: up + down,
                scattering_up: up,
                scattering_down: down,
                extinction: absorption + up + down,
                collected,
                collected_below,
                estimate: absorbed.max(radiated),
                work: work.power.value,
                work_estimate,
            });
        }
        Some(loss) if setting.emitter().is_none() => {
            outputs.electron = Some(Electron {
                loss,
                photons: up + down,
                collected,
                collected_below,
                estimate: work_estimate.max(radiated),
            });
        }
        Some(total) => {
            let is_uniform = setting.stack.interfaces().is_empty();
            outputs.decay = Some(Decay {
                total,
                radiative: up + down,
                radiative_up: up,
                radiative_down: down,
                nonradiative: if is_uniform {
                    absorption
                } else {
                    (total - up - down).max(absorption)
                },
                region_absorption,
                quantum_yield: (up + down) / total,
                collected,
                collected_below,
                estimate: absorbed.max(radiated + work_estimate),
            });
        }
    }
    Evaluation {
        outputs,
        tail: estimator.tail,
        scales,
        strips: strips.unwrap_or_default(),
    }
}
