//! How much loss to add.
//!
//! Damping flattens a true peak that the mesh barely resolves, so there is no more than stability needs.

use signfem_space::Scalar;

use crate::discrete::Discrete;
use crate::problem::{ROUNDING, Side, unit};

/// Without loss, and away from `κ = −1`.
const FULL: f64 = 0.5;
/// At `κ = −1`, where true resonances crowd.
const CROWDED: f64 = 0.15;
/// The distance from `κ = −1` at which the strength is midway between those.
const CROWD: f64 = 0.01;
/// The loss angle that damps spurious modes as much as the added loss does, and so halves it.
const HALVING_LOSS: f64 = 0.002;
/// Within the crowd, the best strength for a solution whose roughness equals its eigenvalue. In scans over
/// meshes and degrees, it grew as the root of their ratio.
const BALANCED: f64 = 0.1;
/// Below the first, spurious modes come through. Beyond the second, the error hardly falls, or grows again.
const RANGE: [f64; 2] = [0.05, 1.5];

#[derive(Debug, Clone, Copy)]
pub(crate) struct Strength {
    /// `s`: negative where the materials have gain.
    pub(crate) value: f64,
    /// Whether `K` is real.
    pub(crate) is_lossless: bool,
    /// What the materials' own loss keeps the singular values of `(K, D)` above; one without a sign change.
    pub(crate) floor: f64,
    /// Whether `κ` is among the resonances that crowd at −1, and the materials' loss does not blur them.
    pub(super) is_crowded: bool,
}

impl Strength {
    /// For the problem as it stands.
    pub(super) fn of<T: Scalar>(discrete: &Discrete<'_, T>) -> Self {
        Self::new(
            discrete,
            &discrete.neighbours(),
            &vec![T::one(); discrete.problem.media.len()],
        )
    }

    /// With each region's `ε` multiplied by its factor. `neighbours` are the regions that touch.
    pub(crate) fn new<T: Scalar>(
        discrete: &Discrete<'_, T>,
        neighbours: &[[usize; 2]],
        factors: &[T],
    ) -> Self {
        let media = &discrete.problem.media;
        let phase = |region: usize| media[region].least_lossy * unit(factors[region]);
        let size = |region: usize| media[region].magnitude * factors[region].abs();
        let across = neighbours
            .iter()
            .filter(|&&[a, b]| Side::of(phase(a)) != Side::of(phase(b)));
        let least = (across.clone().map(|&[a, b]| phase(a).im() + phase(b).im()))
            .min_by(|a, b| a.abs().total_cmp(&b.abs()));
        let loss = least.unwrap_or(0.0);
        let distance = across
            .map(|&[a, b]| (size(a) / size(b)).ln().abs())
            .fold(1.0, f64::min);
        let losses = (0..media.len()).map(|region| phase(region).im());
        let leading = if loss.abs() > ROUNDING {
            loss
        } else {
            losses.clone().sum()
        };
        let lossless = CROWDED + (FULL - CROWDED) * distance / (distance + CROWD);
        Self {
            value: (lossless / (1.0 + loss.abs() / HALVING_LOSS)).copysign(leading + ROUNDING),
            floor: least.map_or(1.0, |loss| 0.5 * loss.abs()),
            is_crowded: distance < CROWD && loss.abs() < HALVING_LOSS,
            is_lossless: discrete.has_phases()
                && losses.into_iter().all(|loss| loss.abs() <= ROUNDING),
        }
    }

    /// The strength that a first solution calls for within the crowd, if it is another.
    ///
    /// The damping moves that solution's eigenvalue, which is about `beta`, by `i s` times its `roughness`:
    /// its `ρ²` over its energy. Steps of two keep the choice the same on every route.
    pub(super) fn revised(self, beta: f64, roughness: f64) -> Option<Self> {
        let best = (BALANCED * (beta / roughness).sqrt()).clamp(RANGE[0], RANGE[1]);
        let octaves = (best / self.value.abs()).log2().round();
        (octaves.abs() >= 1.0).then(|| Self {
            value: self.value * octaves.exp2(),
            ..self
        })
    }
}
