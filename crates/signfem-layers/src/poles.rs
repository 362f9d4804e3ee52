//! The stack's guided waves whose phase runs against their power, counted by the argument principle.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use crate::medium::Polarization;
use crate::stack::{Side, Stack};
use crate::transfer::passages;

/// It moves the poles of a lossless stack off the real axis, each to its own side.
const LOSS: f64 = 1e-7;
/// Where k_x times the thinnest film is this large, no two faces feel each other, however near a contrast is to −1.
const UNCOUPLED: f64 = 30.0;
/// A step is trusted if the logarithm changes by less than this in each of its halves. Two zeros would show in its size.
const SMOOTH: f64 = 0.5;
const MOST_HALVINGS: u32 = 44;

impl Stack {
    /// How many guided waves have a k_x with 0 < −Im k_x < `slope` Re k_x, for k₀ = `wavenumber`.
    ///
    /// These *backward* waves decay against their phase, so a perfectly matched layer with a steeper stretch amplifies them.
    /// A lossless one counts at any slope.
    pub fn backward_waves(&self, wavenumber: f64, slope: f64) -> usize {
        let thicknesses = self.interfaces().windows(2).map(|ends| ends[1] - ends[0]);
        let Some(thinnest) = thicknesses.reduce(f64::min) else {
            return 0;
        };
        let lossy = self.with_loss(LOSS, usize::MAX);
        let densest = (self.media().iter()).fold(1.0, |most, medium| medium.index().re.max(most));
        let end = 2.0 * densest + UNCOUPLED / (wavenumber * thinnest);
        // Up to there a film's phase turns, and beyond it only decays.
        let height = self.interfaces()[self.interfaces().len() - 1] - self.interfaces()[0];
        let steps = (4.0 * wavenumber * height * densest).clamp(8.0, 1e4) as u32;
        let even = (0..steps).map(|step| densest * f64::from(step) / f64::from(steps));
        let growing = std::iter::successors(Some(densest), |&at| (at < end).then_some(1.3 * at));
        let radii: Vec<f64> = even.chain(growing).collect();
        let ray = Complex64::new(1.0, -slope);
        let outline: Vec<Complex64> = (radii.iter().map(|&radius| ray * radius))
            .chain(radii.iter().rev().map(Complex64::from))
            .collect();
        let count = |polarization| {
            let weights = || {
                self.media()
                    .iter()
                    .map(|medium| medium.weight(polarization))
            };
            if weights().all(|weight| weight.re > 0.0) {
                return 0;
            }
            let at = |transverse| {
                (
                    transverse,
                    lossy.mismatch(wavenumber, polarization, transverse),
                )
            };
            let samples: Vec<_> = outline.iter().copied().map(at).collect();
            let turns =
                (samples.windows(2)).map(|ends| turn([ends[0], ends[1]], &at, MOST_HALVINGS));
            (turns.sum::<f64>() / TAU).round() as usize
        };
        count(Polarization::S) + count(Polarization::P)
    }

    /// The logarithm of the wave that must come in from above, for one that leaves below. A guided wave needs none.
    fn mismatch(
        &self,
        wavenumber: f64,
        polarization: Polarization,
        transverse: Complex64,
    ) -> Complex64 {
        let passages = passages(
            self,
            wavenumber.into(),
            Side::Below,
            polarization,
            transverse,
        );
        let entry = passages[passages.len() - 1];
        let mut sum = (entry.admittance() * entry.state[0] + entry.state[1]).ln();
        for (passage, medium) in passages.iter().zip(self.media()) {
            sum += passage.size.ln();
            // Here k_z may change its root within the sector. Without its phase, a film's part is even in k_z.
            if (medium.epsilon * medium.mu).im < 0.0 {
                sum -= Complex64::I * wavenumber * passage.normal * passage.thickness;
            }
        }
        sum
    }
}

/// A place, and the logarithm there.
type Sample = (Complex64, Complex64);

/// The change of the argument along a straight step.
fn turn([from, to]: [Sample; 2], at: &impl Fn(Complex64) -> Sample, halvings: u32) -> f64 {
    let middle = at((from.0 + to.0) / 2.0);
    let halves = [[from, middle], [middle, to]];
    let changes = halves.map(|[from, to]| {
        let change = to.1 - from.1;
        Complex64::new(change.re, (change.im + PI).rem_euclid(TAU) - PI)
    });
    if halvings > 0 && changes.iter().any(|change| change.norm() > SMOOTH) {
        halves.map(|half| turn(half, at, halvings - 1)).iter().sum()
    } else {
        changes[0].im + changes[1].im
    }
}
