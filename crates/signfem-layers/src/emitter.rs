//! The decay of a point dipole in a bare stack.
//!
//! The total is Sommerfeld's integral over k_x. It stays on the real axis, since a metal film's backward
//! waves have their poles under it, where a bent path would pass them on the wrong side. A slight
//! loss moves the poles of a lossless stack off the axis, and is extrapolated away. What leaves by
//! a half-space follows from reciprocity: it is the field at the emitter of a wave that comes from there.

use num_complex::Complex64;

use crate::error::StackError;
use crate::medium::Polarization;
use crate::quadrature::{Break, adapt, sorted};
use crate::stack::{Side, Stack};
use crate::transfer::passages;

/// Its cube is left as an error, and rounding over it.
const LOSS: f64 = 1e-6;
const TOLERANCE: f64 = 1e-8;
/// The reflected near field is followed until it has decayed by exp(−this).
const DECAY: f64 = 60.0;

/// Powers over that of the same dipole in the host alone.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Rates {
    /// All that it gives off.
    pub total: f64,
    /// Into the host.
    pub up: f64,
    /// Into the lower half-space, if that is transparent.
    pub down: f64,
    /// The rest: it is guided along the stack, or absorbed in it.
    pub guided: f64,
    /// An estimate of the absolute error of each.
    pub error: f64,
}

/// The rates of an emitter. Any other moment has their mean, weighted by the squares of its parts.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Emission {
    /// With its moment along z.
    pub upright: Rates,
    /// With its moment along the layers.
    pub flat: Rates,
}

impl Stack {
    /// The rates of an electric dipole at a `height`, for k₀ = `wavenumber`.
    ///
    /// # Errors
    /// If it lies on an interface or in a lossy medium, or the host is not transparent.
    pub fn emitter(&self, wavenumber: f64, height: f64) -> Result<Emission, StackError> {
        let distances = self.interfaces().iter().map(|face| (face - height).abs());
        let distance = distances.fold(f64::INFINITY, f64::min);
        let host = self.half_space(Side::Above);
        match () {
            () if !(wavenumber > 0.0 && wavenumber.is_finite()) => {
                return Err(StackError::Wavenumber);
            }
            () if !height.is_finite() => return Err(StackError::Height),
            () if wavenumber * distance < 1e-12 => return Err(StackError::EmitterOnInterface),
            () if !self.media()[self.slab(height)].is_lossless_dielectric() => {
                return Err(StackError::LossyEmitter);
            }
            () if !host.is_transparent() => return Err(StackError::OpaqueHost),
            () => {}
        }
        let free = (host.index() * host.mu).re;
        let [upright, flat] = [true, false].map(|is_upright| {
            let dipole = Dipole {
                wavenumber,
                height,
                is_upright,
            };
            let [total, up, down] = [
                dipole.total(self, distance),
                dipole.leaving(self, Side::Above),
                dipole.leaving(self, Side::Below),
            ];
            Rates {
                total: total.0 / free,
                up: up.0 / free,
                down: down.0 / free,
                guided: (total.0 - up.0 - down.0).max(0.0) / free,
                error: (total.1 + up.1 + down.1) / free,
            }
        });
        Ok(Emission { upright, flat })
    }
}

/// Its powers are over that in vacuum, each with its error.
struct Dipole {
    wavenumber: f64,
    height: f64,
    is_upright: bool,
}

impl Dipole {
    fn total(&self, stack: &Stack, distance: f64) -> (f64, f64) {
        let slab = stack.slab(self.height);
        let medium = stack.media()[slab];
        let free = (medium.index() * medium.mu).re;
        let lossy = [1.0, 2.0, 3.0].map(|times| stack.with_loss(times * LOSS, slab));
        let mut breaks: Vec<Break> = [
            medium,
            stack.half_space(Side::Above),
            stack.half_space(Side::Below),
        ]
        .map(|medium| (medium.index().re, true))
        .into();
        let densest = (stack.media().iter()).fold(0.0, |most, medium| medium.index().re.max(most));
        let end = 2.0 * densest + DECAY / (2.0 * self.wavenumber * distance);
        let doubling =
            std::iter::successors(Some(2.0 * densest), |&at| (at < end).then_some(2.0 * at));
        breaks.extend(doubling.chain([0.0]).map(|at| (at, false)));
        // The imaginary part has the long tails by which a narrow pole is found.
        let rule = adapt(
            &sorted(breaks),
            |integral| TOLERANCE * (free + integral.re).abs() + 1e-13 * integral.norm(),
            |transverse| {
                let [once, twice, thrice] = lossy
                    .each_ref()
                    .map(|stack| self.reflected(stack, transverse));
                let (lossless, second_order) =
                    (3.0 * (once - twice) + thrice, once - 2.0 * twice + thrice);
                (lossless, [lossless.re, second_order.re])
            },
        );
        let [reflected, second_order] = [0, 1].map(|i| {
            rule.nodes
                .iter()
                .map(|node| node.weight * node.sample[i])
                .sum::<f64>()
        });
        (free + reflected, rule.error + second_order.abs())
    }

    /// The stack's part of the power for each unit of k_x/k₀.
    fn reflected(&self, stack: &Stack, transverse: f64) -> Complex64 {
        let slab = stack.slab(self.height);
        // The Green's functions of u and of v, less those of the medium alone.
        let green = |polarization| {
            let [(above, admittance), (below, _)] = [Side::Above, Side::Below].map(|exit| {
                let passage = passages(
                    stack,
                    self.wavenumber.into(),
                    exit,
                    polarization,
                    transverse.into(),
                )[slab];
                let (forward, v) = (passage.admittance() * passage.state[0], passage.state[1]);
                let echo = |face: f64| {
                    (forward - v) / (forward + v) * passage.phase(2.0 * (face - self.height).abs())
                };
                (
                    stack.face(slab, exit).map_or(Complex64::ZERO, echo),
                    passage.admittance(),
                )
            });
            let [even, odd] = [1.0, -1.0]
                .map(|sign| (above * below + sign * (above + below) / 2.0) / (1.0 - above * below));
            [even / admittance, odd * admittance]
        };
        let density = if self.is_upright {
            3.0 * transverse.powi(3) * green(Polarization::P)[0]
                / stack.media()[slab].epsilon.powi(2)
        } else {
            1.5 * transverse * (green(Polarization::S)[0] + green(Polarization::P)[1])
        };
        // A node may be rounded onto the root at the medium's own index, where its weight is nil.
        if density.is_finite() {
            density
        } else {
            Complex64::ZERO
        }
    }

    fn leaving(&self, stack: &Stack, side: Side) -> (f64, f64) {
        let medium = stack.half_space(side);
        if !medium.is_transparent() {
            return (0.0, 0.0);
        }
        let rule = stack.angles(side, None, TOLERANCE, |transverse| {
            let field = |polarization| {
                let wave = stack.wave(self.wavenumber, side, polarization, transverse);
                wave.at([0.0, 0.0, self.height])
                    .electric
                    .map(|part| part.norm_sqr())
            };
            let p = field(Polarization::P);
            let power = if self.is_upright {
                p[2]
            } else {
                p[0].midpoint(field(Polarization::S)[1])
            };
            (power, power)
        });
        let scale = 0.75 * (medium.index() * medium.mu).re;
        let power: f64 = rule
            .nodes
            .iter()
            .map(|node| node.weight * node.sample)
            .sum();
        (scale * power, scale * rule.error)
    }
}
