//! The outputs under a mean over lights, from those under its members.

use super::list::{CrossSections, Decay, Largest, Outputs, Probe, Surface};

/// The same part of each member's outputs, with its weight.
struct Members<'a, T>(Vec<(f64, &'a T)>);

impl<'a, T> Members<'a, T> {
    fn of(all: &'a [(f64, Outputs)], part: impl Fn(&'a Outputs) -> Option<&'a T>) -> Option<Self> {
        all.iter()
            .map(|(weight, outputs)| Some((*weight, part(outputs)?)))
            .collect::<Option<_>>()
            .map(Self)
    }

    fn mean(&self, value: impl Fn(&T) -> f64) -> f64 {
        self.0
            .iter()
            .map(|(weight, member)| weight * value(member))
            .sum()
    }

    fn mean_if_any(&self, value: impl Fn(&T) -> Option<f64>) -> Option<f64> {
        self.0
            .iter()
            .map(|(weight, member)| Some(weight * value(member)?))
            .sum()
    }

    fn means(&self, values: impl Fn(&T) -> &[f64]) -> Vec<f64> {
        (0..values(self.0[0].1).len())
            .map(|index| self.mean(|member| values(member)[index]))
            .collect()
    }

    /// A sum of positive terms has at most their largest relative error.
    fn worst(&self, estimate: impl Fn(&T) -> f64) -> f64 {
        self.0
            .iter()
            .fold(0.0, |most, (_, member)| estimate(member).max(most))
    }
}

/// Of one or more members, with their weights. A mean that `is_isotropic` scatters alike up and down.
pub fn mean(all: &[(f64, Outputs)], is_isotropic: bool) -> Outputs {
    if let [(_, only)] = all {
        return only.clone();
    }
    let sections = |of: Members<'_, CrossSections>| {
        let scattering = of.mean(|each| each.scattering);
        let [up, down] = [
            of.mean(|each| each.scattering_up),
            of.mean(|each| each.scattering_down),
        ];
        CrossSections {
            absorption: of.mean(|each| each.absorption),
            region_absorption: of.means(|each| &each.region_absorption),
            scattering,
            scattering_up: if is_isotropic { scattering / 2.0 } else { up },
            scattering_down: if is_isotropic { scattering / 2.0 } else { down },
            extinction: of.mean(|each| each.extinction),
            collected: of.mean_if_any(|each| each.collected),
            collected_below: of.mean_if_any(|each| each.collected_below),
            estimate: of.worst(|each| each.estimate),
            work: of.mean(|each| each.work),
            work_estimate: of.worst(|each| each.work_estimate),
        }
    };
    let decay = |of: Members<'_, Decay>| Decay {
        total: of.mean(|each| each.total),
        radiative: of.mean(|each| each.radiative),
        radiative_up: of.mean(|each| each.radiative_up),
        radiative_down: of.mean(|each| each.radiative_down),
        nonradiative: of.mean(|each| each.nonradiative),
        region_absorption: of.means(|each| &each.region_absorption),
        quantum_yield: of.mean(|each| each.radiative) / of.mean(|each| each.total),
        collected: of.mean_if_any(|each| each.collected),
        collected_below: of.mean_if_any(|each| each.collected_below),
        estimate: of.worst(|each| each.estimate),
    };
    let surface = |of: Members<'_, Surface>| {
        let largest =
            of.0.iter()
                .filter_map(|(_, each)| each.largest)
                .max_by(|a, b| a.value.total_cmp(&b.value));
        let estimate = of.worst(|each| each.largest.map_or(0.0, |largest| largest.estimate));
        Surface {
            intensity: of.mean(|each| each.intensity),
            intensity_squared: of.mean(|each| each.intensity_squared),
            estimate: of.worst(|each| each.estimate),
            largest: largest.map(|largest| Largest {
                estimate,
                ..largest
            }),
        }
    };
    let probe = |of: Members<'_, Probe>| Probe {
        field: [0, 1, 2].map(|i| of.mean(|each| each.field[i].norm_sqr()).sqrt().into()),
        region: of.0[0].1.region,
        estimate: of.worst(|each| each.estimate),
    };
    let probes = (0..all[0].1.probes.len())
        .filter_map(|index| Members::of(all, |outputs| outputs.probes.get(index)));
    Outputs {
        cross_sections: Members::of(all, |outputs| outputs.cross_sections.as_ref()).map(sections),
        decay: Members::of(all, |outputs| outputs.decay.as_ref()).map(decay),
        electron: None,
        surface: Members::of(all, |outputs| outputs.surface.as_ref()).map(surface),
        probes: probes.map(probe).collect(),
        warnings: all[0].1.warnings.clone(),
    }
}
