//! The far field, by reciprocity: f·e = k₀² μ/4π ∫ J·F′, where F′ is the background's field for a wave that comes
//! from that direction with the polarization e. That holds on any stack, and needs no integral over k_x.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;
use signfem_layers::{Rule, Side};
use signfem_mesh::Point;
use signfem_mesh::vector::{cross, dot, scaled};

use super::current::Current;
use crate::discrete::{Discretisation, Harmonics, angular_weight};
use crate::problem::{Family, Options, Setting};

/// The part of the tolerance that the quadrature may take. Its own estimate is far above its error.
const QUADRATURE_SHARE: f64 = 0.02;

/// For the answer and its companion, an amplitude along p and one along s.
pub type Amplitudes = [[Complex64; 2]; 2];

/// A power, and a bound on its difference from the companion's.
#[derive(Debug, Clone, Copy, Default)]
pub struct Power {
    pub value: f64,
    pub error: f64,
}

impl Power {
    fn add(&mut self, weight: f64, [answer, companion]: Amplitudes) {
        for (a, b) in answer.into_iter().zip(companion) {
            // A difference of complex amplitudes is seldom small by chance, as one of powers may be.
            self.value += weight * a.norm_sqr();
            self.error +=
                weight * ((a - b).norm_sqr() * 2.0 * (a.norm_sqr() + b.norm_sqr())).sqrt();
        }
    }
}

/// What goes into one half-space, over the setting's reference.
#[derive(Debug, Clone, Copy, Default)]
pub struct Radiation {
    pub whole: Power,
    pub collected: Power,
    /// The highest order's part of the whole, and of what is collected.
    pub last: [f64; 2],
}

pub struct FarField<'a> {
    pub discrete: &'a Discretisation,
    pub setting: &'a Setting,
    /// By rising order.
    pub currents: &'a [Current],
}

impl FarField<'_> {
    fn highest(&self) -> usize {
        self.currents.last().map_or(0, |current| current.order)
    }

    /// On each piece, the waves that come from a side of the body's frame.
    pub fn harmonics(&self, side: Side, transverse: f64) -> Vec<Harmonics> {
        let Setting {
            wavenumber,
            ref stack,
            ..
        } = *self.setting;
        let waves = Family::BOTH
            .map(|family| stack.wave(wavenumber, side, family.polarization(), transverse));
        (self.discrete.pieces.iter())
            .map(|piece| {
                Harmonics::new(
                    piece,
                    stack,
                    &waves,
                    wavenumber * transverse,
                    self.highest(),
                )
            })
            .collect()
    }

    /// What turns an order's sum over the grids into its amplitude.
    pub fn amplitude_scale(&self, side: Side, order: usize) -> Complex64 {
        self.setting.stack.half_space(side).mu
            * (self.setting.wavenumber.powi(2) / (4.0 * PI) * angular_weight(order))
    }

    /// What turns |f|² into power.
    pub fn power_scale(&self, side: Side) -> f64 {
        let medium = self.setting.stack.half_space(side);
        (medium.index() / medium.mu).re / self.setting.reference_power()
    }

    /// Each current's, before its pattern round the axis.
    fn amplitudes(&self, side: Side, transverse: f64) -> Vec<Amplitudes> {
        let harmonics = self.harmonics(side, transverse);
        let of_current = |current: &Current| {
            let scale = self.amplitude_scale(side, current.order);
            let mut sums = Amplitudes::default();
            for (piece, harmonics) in harmonics.iter().enumerate() {
                let parts = harmonics.project(
                    current.order,
                    current
                        .levels
                        .each_ref()
                        .map(|level| level.moments[piece].view()),
                );
                (sums.as_flattened_mut().iter_mut().zip(parts.as_flattened()))
                    .for_each(|(sum, part)| *sum += scale * part);
            }
            sums
        };
        self.currents.iter().map(of_current).collect()
    }

    /// The angles of a side of the body's frame, with each current's amplitudes. `None` if no light gets far there.
    pub fn rule(&self, side: Side, options: &Options) -> Option<Rule<Vec<Amplitudes>>> {
        let stack = &self.setting.stack;
        stack.half_space(side).is_transparent().then(|| {
            stack.angles(
                side,
                options.aperture(side),
                QUADRATURE_SHARE * options.tolerance,
                |transverse| {
                    let (amplitudes, mut power) =
                        (self.amplitudes(side, transverse), Power::default());
                    (self.currents.iter().zip(&amplitudes)).for_each(|(current, &each)| {
                        power.add(angular_weight(current.order), each)
                    });
                    (power.value, amplitudes)
                },
            )
        })
    }

    /// Into a side of space.
    pub fn radiation(&self, side: Side, options: &Options) -> Radiation {
        let (mut radiation, scale) = (Radiation::default(), self.power_scale(side));
        let mut add =
            |transverse: f64, weight: f64, amplitudes: Amplitudes, last: [Complex64; 2]| {
                let last = scale * weight * (last[0].norm_sqr() + last[1].norm_sqr());
                radiation.whole.add(scale * weight, amplitudes);
                radiation.last[0] += last;
                if options
                    .aperture(side)
                    .is_some_and(|aperture| transverse <= aperture)
                {
                    radiation.collected.add(scale * weight, amplitudes);
                    radiation.last[1] += last;
                }
            };
        let error = if self.setting.axes.units[2][2] < 1.0 {
            let rule = self.tilted_rule(side, options);
            for node in &rule.nodes {
                let weight = node.weight * TAU / node.sample.len() as f64;
                node.sample
                    .iter()
                    .for_each(|&(whole, last)| add(node.at, weight, whole, last));
            }
            rule.error
        } else if let Some(rule) = self.rule(side, options) {
            for node in &rule.nodes {
                for (current, &each) in self.currents.iter().zip(&node.sample) {
                    let last = if current.order == self.highest() {
                        each[0]
                    } else {
                        Default::default()
                    };
                    add(
                        node.at,
                        node.weight * angular_weight(current.order),
                        each,
                        last,
                    );
                }
            }
            rule.error
        } else {
            0.0
        };
        let share = scale * error / radiation.whole.value.max(f64::MIN_POSITIVE);
        [&mut radiation.whole, &mut radiation.collected]
            .into_iter()
            .for_each(|power| power.error += share * power.value);
        radiation
    }

    /// Where the cones about z are not the body's, each has a ring of directions.
    fn tilted_rule(
        &self,
        side: Side,
        options: &Options,
    ) -> Rule<Vec<(Amplitudes, [Complex64; 2])>> {
        let (stack, index) = (
            &self.setting.stack,
            self.setting.stack.half_space(side).index().re,
        );
        let nodes = self
            .discrete
            .pieces
            .iter()
            .flat_map(|piece| piece.grid.nodes());
        let [low, high] = signfem_mesh::vector::bounding_box(nodes);
        let phase = self.setting.wavenumber * index * high[0].hypot((high[1] - low[1]) / 2.0);
        // The power has the harmonics of the body's diameter, and two of the polarization.
        let is_enough = |&count: &i32| {
            f64::from(count) > 2.0 * phase
                && libm::jn(count, 2.0 * phase) < self.discrete.grid_error
        };
        let count = 2 + (1..).find(is_enough).expect("Jₙ vanishes as n grows");
        stack.angles(
            side,
            options.aperture(side),
            QUADRATURE_SHARE * options.tolerance,
            |transverse| {
                let (sine, mut power) = (transverse / index, Power::default());
                let on_ring = |step: i32| {
                    let (sin, cos) = (TAU * f64::from(step) / f64::from(count)).sin_cos();
                    self.towards([
                        sine * cos,
                        sine * sin,
                        side.sign() * (1.0 - sine * sine).max(0.0).sqrt(),
                    ])
                };
                let ring: Vec<_> = (0..count).map(on_ring).collect();
                ring.iter()
                    .for_each(|&(whole, _)| power.add(TAU / f64::from(count), whole));
                (power.value, ring)
            },
        )
    }

    /// The side of the body's frame that a unit `direction` points to, and the azimuth of the wave that comes from there.
    fn facing(&self, direction: Point) -> (Side, f64, f64) {
        let [x, y, z] = self.setting.axes.components(direction);
        (
            if z < 0.0 { Side::Below } else { Side::Above },
            x.hypot(y).min(1.0),
            (-y).atan2(-x),
        )
    }

    /// The sum of all currents' amplitudes, and that of the answer's highest order.
    fn towards(&self, direction: Point) -> (Amplitudes, [Complex64; 2]) {
        let (side, sine, azimuth) = self.facing(direction);
        let amplitudes =
            self.amplitudes(side, sine * self.setting.stack.half_space(side).index().re);
        let (mut whole, mut last) = (Amplitudes::default(), [Complex64::ZERO; 2]);
        for (current, each) in self.currents.iter().zip(amplitudes) {
            let [within, across] = current.family.pattern(current.order, azimuth);
            for (wave, factor) in [within, -across].into_iter().enumerate() {
                (0..2).for_each(|level| whole[level][wave] += factor * each[level][wave]);
                last[wave] += f64::from(current.order == self.highest()) * factor * each[0][wave];
            }
        }
        (whole, last)
    }

    /// The f for which the scattered E tends to f exp(i k r)/r in a unit `direction`.
    pub fn amplitude(&self, direction: Point) -> Option<[Complex64; 3]> {
        let (axes, (side, _, azimuth)) = (&self.setting.axes, self.facing(direction));
        let medium =
            Some(self.setting.stack.half_space(side)).filter(|medium| medium.is_transparent())?;
        let [along_p, along_s] = self.towards(direction).0[0];
        let s = [-azimuth.sin(), azimuth.cos(), 0.0];
        let p = cross(scaled(-1.0, axes.components(direction)), s);
        let phase = Complex64::cis(
            -self.setting.wavenumber * medium.index().re * dot(direction, axes.origin),
        );
        Some(axes.vector([0, 1, 2].map(|i| phase * (along_p * p[i] + along_s * s[i]))))
    }
}
