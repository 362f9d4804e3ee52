//! The sum of a problem's azimuthal orders.

use super::discrete::Discrete;
use super::field::{plus, strength};
use super::harmonic::Harmonic;
use super::term::Term;
use super::unresolved::Unresolved;
use crate::models::Reading;
use crate::setup::clear::dropped_loss;
use crate::setup::outline::{Outline, OutlineError};
use signfem_control::Outputs;
use signfem_mesh::Point;
use signfem_mesh::vector::dot;
use signfem_problem::Problem;
use signfem_space::Complex64;
use std::ops::{Add, Mul};

/// Where terms cancel to below this part of their sizes, an error is measured against that part.
const SMALL: f64 = 1e-2;

pub(crate) struct Sum<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) discrete: &'a Discrete<'a>,
    pub(crate) harmonics: &'a [Harmonic],
    pub(crate) terms: &'a [Term],
    pub(super) outline: Outline,
    /// A corner of the mesh at which the gradient is infinite.
    pub(crate) singular: Option<Point>,
    pub(crate) unresolved: Unresolved,
}

/// A relative error, and what it is relative to.
pub(crate) type Relative = [f64; 2];

impl Sum<'_> {
    /// Each order's outputs.
    pub(crate) fn each(&self) -> impl Iterator<Item = (&Harmonic, &Outputs<Complex64>)> {
        (self.harmonics.iter()).zip(self.terms.iter().map(|term| &term.outputs))
    }

    /// An output that is quadratic in the excitation, to which each order adds its share.
    pub(crate) fn added<V: Add<Output = V> + Mul<f64, Output = V>>(
        &self,
        of: impl Fn(&Outputs<Complex64>) -> Option<V>,
    ) -> Option<V> {
        let shares = (self.each()).map(|(harmonic, outputs)| Some(of(outputs)? * harmonic.share));
        shares.reduce(|sum, share| Some(sum? + share?))?
    }

    pub(crate) fn largest(&self, of: impl Fn(&Outputs<Complex64>) -> f64) -> f64 {
        (self.each().map(|(_, outputs)| of(outputs)))
            .reduce(f64::max)
            .unwrap_or(0.0)
    }

    /// The size of the excitation.
    pub(crate) fn applied(&self) -> f64 {
        let squares = (self.harmonics.iter()).map(|harmonic| dot(harmonic.drive, harmonic.drive));
        squares.sum::<f64>().sqrt()
    }

    /// The estimate of the field.
    pub(crate) fn field(&self) -> f64 {
        self.largest(|outputs| outputs.estimates.field)
    }

    pub(crate) fn outline(&self) -> OutlineError {
        (self.outline).error(
            self.largest(|outputs| outputs.estimates.sensitivity),
            dropped_loss(self.problem, &self.discrete.clear),
        )
    }

    /// The probe of this `index`, which lies at `point` in space: its reading, its estimate, and what that is
    /// relative to in the value and in the gradient.
    pub(super) fn probe(&self, index: usize, point: Point) -> (Reading, f64, [f64; 2]) {
        let lifted = self.each().map(|(harmonic, outputs)| {
            let widening = (1.0 + harmonic.order as f64).sqrt();
            (
                harmonic.lifted(harmonic.towards(point), outputs.probes[index]),
                outputs.estimates.probes[index],
                outputs.estimates.scales[index].map(|scale| scale * widening),
            )
        });
        let sum = lifted.reduce(|first, second| {
            let reading = plus(first.0, second.0);
            let sizes = [reading.0.norm(), strength(reading)];
            let [value, gradient] = [0, 1].map(|which| {
                joined(
                    [first.1, first.2[which]],
                    [second.1, second.2[which]],
                    sizes[which],
                )
            });
            (reading, value[0].max(gradient[0]), [value[1], gradient[1]])
        });
        sum.expect("a harmonic")
    }
}

/// The error of a sum of this `size`, from those of its two terms. Where they cancel, their own size stands
/// in, as a probe's usual size does.
pub(crate) fn joined(first: Relative, second: Relative, size: f64) -> Relative {
    let (error, usual) = (
        first[0] * first[1] + second[0] * second[1],
        first[1] + second[1],
    );
    let scale = size.max(if size < 2.0 * error {
        usual
    } else {
        SMALL * usual
    });
    [if error == 0.0 { 0.0 } else { error / scale }, scale]
}
