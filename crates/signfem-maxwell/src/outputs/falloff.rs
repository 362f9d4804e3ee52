//! How fast the azimuthal orders fall, which says how many to solve, and what the others may hold.

use crate::discrete::Discretisation;
use crate::problem::{Setting, Source};

/// A source has at most Jₘ₋₁(`phase`) + `ratio`ᵐ + exp(−m²/2 `spread`²) of itself in the order m.
#[derive(Debug, Clone, Copy, Default)]
pub struct Falloff {
    pub phase: f64,
    ratio: f64,
    spread: f64,
}

impl Falloff {
    /// That of the slowest of some `settings`.
    pub fn new(discrete: &Discretisation, settings: &[&Setting]) -> Self {
        let (radius, mut all) = (discrete.radius, Self::default());
        for setting in settings.iter().filter(|setting| setting.is_off_axis()) {
            let (phase, ratio, spread) = match (setting.source, discrete.meridian.ball) {
                (Source::Emitter { place: [r, _], .. }, Some(ball)) => {
                    let index = setting
                        .media
                        .iter()
                        .fold(0.0, |most, medium| medium.index().re.max(most));
                    (
                        setting.wavenumber * index * r,
                        r / (r + ball.clearance),
                        0.0,
                    )
                }
                (Source::Electron(beam), _) if beam.passes(radius) => {
                    (0.0, radius / beam.distance, 0.0)
                }
                (Source::Electron(beam), _) => (0.0, 0.0, beam.distance.min(radius) / beam.width),
                _ => (setting.radial_wavenumber() * radius, 0.0, 0.0),
            };
            all = Self {
                phase: all.phase.max(phase),
                ratio: all.ratio.max(ratio),
                spread: all.spread.max(spread),
            };
        }
        all
    }

    pub fn amplitude(&self, order: usize) -> f64 {
        let m = order as f64;
        if m <= self.phase + 1.0 {
            return 1.0;
        }
        let near = self
            .ratio
            .powf(m)
            .max((-(m / self.spread).powi(2) / 2.0).exp());
        libm::jn(order as i32 - 1, self.phase).max(near)
    }

    /// The sum of the orders after this one, over its own part; at least one.
    pub fn rest(&self, order: usize) -> f64 {
        // The terms of an emitter's loss also grow with a power of the order.
        (2.0 * self.ratio / (1.0 - self.ratio))
            .max(self.spread.powi(2) / (order + 1) as f64)
            .max(1.0)
    }
}
