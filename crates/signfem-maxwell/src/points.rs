//! The settings that some conditions are solved as, and the way back to their outputs.

use std::collections::HashMap;

use crate::error::{MaxwellError, require};
use crate::outputs::{Outputs, mean};
use crate::problem::{Body, Conditions, Light, Options, Setting, Source, members};
use crate::solving::Series;
use crate::warning::Warning;

pub struct Points {
    pub settings: Vec<Setting>,
    /// Of each point: its members' weights and settings, and whether it is the mean over orientations.
    means: Vec<(Vec<(f64, usize)>, bool)>,
    tolerance: f64,
}

impl Points {
    pub fn new(
        body: &Body,
        points: &[Conditions],
        options: &Options,
    ) -> Result<Self, MaxwellError> {
        options.check()?;
        require(!points.is_empty(), "the number of points", "at least one")?;
        let (mut settings, mut means, mut beams) =
            (Vec::<Setting>::new(), Vec::new(), HashMap::new());
        for point in points {
            let mut indices = Vec::new();
            for (weight, setting) in members(body, point, options)? {
                // A beam's powers are the same all round the axis. The key drops the last digits of its distance.
                let twin = match setting.source {
                    Source::Electron(beam) if options.probes.is_empty() => {
                        let key = [beam.distance, beam.width, beam.along, setting.wavenumber]
                            .map(|x| x.to_bits() >> 12);
                        *beams.entry(key).or_insert(settings.len())
                    }
                    _ => settings.len(),
                };
                if settings
                    .get(twin)
                    .is_some_and(|twin| twin.has_matrix_of(&setting))
                {
                    indices.push((weight, twin));
                } else {
                    indices.push((weight, settings.len()));
                    settings.push(setting);
                }
            }
            means.push((indices, point.light == Light::Average));
        }
        let is_alike = |pair: &[Setting]| {
            pair[0].stack.interfaces() == pair[1].stack.interfaces()
                && pair[0].emitter() == pair[1].emitter()
        };
        if !settings.windows(2).all(is_alike) {
            return Err(MaxwellError::UnlikePoints);
        }
        Ok(Self {
            settings,
            means,
            tolerance: options.tolerance,
        })
    }

    /// Each point's, from the settings' `series`.
    pub fn outputs(&self, series: &Series) -> Vec<Outputs> {
        let of_point = |(members, is_isotropic): &(Vec<(f64, usize)>, bool)| {
            let each = members
                .iter()
                .map(|&(weight, index)| (weight, series.evaluations[index].outputs.clone()));
            let mut outputs = mean(&Vec::from_iter(each), *is_isotropic);
            let estimate = outputs.estimate();
            outputs
                .warnings
                .extend((estimate > self.tolerance).then_some(Warning::Tolerance { estimate }));
            outputs
        };
        self.means.iter().map(of_point).collect()
    }
}
