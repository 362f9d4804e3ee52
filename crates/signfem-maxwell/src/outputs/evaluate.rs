//! Adds the orders up, and compares the two levels.

use num_complex::Complex64;
use signfem_layers::Side;
use signfem_mesh::vector::distance;

use super::current::{Current, Induced};
use super::doubts::doubts;
use super::falloff::Falloff;
use super::far::{FarField, Power, Radiation};
use super::list::{CrossSections, Decay, Electron, Largest, Outputs, Probe, Surface};
use super::surface::means;
use crate::discrete::{Discretisation, Known};
use crate::geometry::Corner;
use crate::problem::{Options, Setting, Source};
use crate::warning::Warning;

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

/// What is not a number counts as wholly wrong.
fn relative(error: f64, scale: f64) -> f64 {
    if error == 0.0 {
        0.0
    } else {
        (error / scale.abs()).min(f64::MAX)
    }
}

fn length(vector: [Complex64; 3]) -> f64 {
    vector.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt()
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
    let factor = doubt * options.doubt();
    let is_cut = setting.is_off_axis();
    let rest =
        Falloff::new(discrete, &[setting]).rest(currents.last().map_or(0, |last| last.order));
    let is_last = |current: &Current| {
        is_cut
            && currents
                .last()
                .is_some_and(|last| last.order == current.order)
    };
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
            .filter(|current| is_last(current))
            .map(|current| of(&current.levels[0]).abs())
            .sum(),
    };
    let mut tail: f64 = 0.0;
    let mut estimate = |error: f64, last: f64, scale: f64| {
        tail = tail.max(relative(rest * last, scale));
        relative(factor * error + rest * last, scale) + 2.0 * discrete.grid_error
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
    scales.absorption = scales.work.unwrap_or(scales.absorption);
    let absorbed = estimate(
        regions.iter().map(|region| region.power.error).sum(),
        regions.iter().map(|region| region.last).sum(),
        scales.absorption,
    );
    let mut radiated: f64 = 0.0;
    for (side, scales) in sides.iter().zip(scales.radiation) {
        for (i, power) in [side.whole, side.collected].into_iter().enumerate() {
            radiated = radiated.max(estimate(
                power.error,
                f64::from(is_cut) * side.last[i],
                scales[i],
            ));
        }
    }

    let mut probes = Vec::new();
    for (index, &(point, cell, _)) in discrete.probes.iter().enumerate() {
        let known = Known::new(setting, &discrete.meridian)
            .at(cell, setting.axes.coordinates(point))
            .electric;
        let added = |part: &dyn Fn(&Current, usize) -> Complex64| {
            [0, 1, 2].map(|i| {
                currents
                    .iter()
                    .map(|current| part(current, i))
                    .sum::<Complex64>()
            })
        };
        let scattered = added(&|current, i| current.levels[0].probes[index][i]);
        let field = [0, 1, 2].map(|i| known[i] + scattered[i]);
        let error = length(added(&|current, i| {
            current.levels[0].probes[index][i] - current.levels[1].probes[index][i]
        }));
        let last = length(added(&|current, i| {
            f64::from(is_last(current)) * current.levels[0].probes[index][i]
        }));
        scales.probes.push(length(field));
        probes.push(Probe {
            field: setting.axes.vector(field),
            region: discrete.meridian.region(cell),
            estimate: estimate(
                error + discrete.grid_error * length(scattered),
                last,
                length(field),
            ),
        });
    }

    let mut strips = Vec::new();
    let surface = means(discrete, setting, currents).map(|means| {
        let meridian = &discrete.meridian;
        let ends = || {
            discrete
                .strips
                .iter()
                .flat_map(|strip| meridian.ends(strip.facet))
        };
        let is_end = |corner: &&Corner| {
            ends().any(|end| {
                distance(meridian.mesh.vertices()[end as usize], corner.place)
                    < 1e-6 * corner.length
            })
        };
        let corner = corners.iter().find(is_end);
        warnings.extend(corner.map(|corner| Warning::SharpSurface {
            place: [corner.place[0], corner.place[1]],
        }));
        let [squares, fourths] = means
            .powers
            .map(|[value, error, last]| estimate(error, last, value));
        let ([value, error, last], place) = means.largest;
        strips.extend(means.indicators.into_iter().filter(|_| corner.is_none()));
        Surface {
            intensity: means.powers[0][0],
            intensity_squared: means.powers[1][0],
            estimate: squares.max(fourths),
            largest: corner.is_none().then(|| Largest {
                value,
                place: setting.axes.point(place),
                estimate: estimate(error, last, value),
            }),
        }
    });

    let work_estimate = match scales.work {
        Some(total) => estimate(work.power.error, work.last, total),
        None => {
            relative(factor * work.power.error + work.last, work.power.value)
                + 2.0 * discrete.grid_error
        }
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
        tail,
        scales,
        strips,
    }
}
