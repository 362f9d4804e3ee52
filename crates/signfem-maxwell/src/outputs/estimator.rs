//! From the levels' difference and the highest order's part to an estimate.

use super::current::Current;
use super::falloff::Falloff;
use crate::discrete::Discretisation;
use crate::problem::Setting;

pub struct Estimator {
    /// The highest order, if there are more.
    pub cut: Option<usize>,
    /// The largest share that those may have of an output that the tolerance binds.
    pub tail: f64,
    /// What the difference is multiplied by, and the highest order's part.
    factors: [f64; 2],
    grid_error: f64,
}

/// What is not a number counts as wholly wrong.
fn relative(error: f64, scale: f64) -> f64 {
    if error == 0.0 {
        0.0
    } else {
        (error / scale.abs()).min(f64::MAX)
    }
}

impl Estimator {
    pub fn new(
        discrete: &Discretisation,
        setting: &Setting,
        currents: &[Current],
        doubt: f64,
    ) -> Self {
        let cut = currents
            .last()
            .map(|last| last.order)
            .filter(|_| setting.is_off_axis());
        let rest = Falloff::new(discrete, &[setting]).rest(cut.unwrap_or(0));
        Self {
            cut,
            tail: 0.0,
            factors: [doubt, rest],
            grid_error: discrete.grid_error,
        }
    }

    /// Of an output of this `scale`, of which the highest order has the part `last`.
    pub fn estimate(&self, difference: f64, last: f64, scale: f64) -> f64 {
        relative(self.factors[0] * difference + self.factors[1] * last, scale)
            + 2.0 * self.grid_error
    }

    /// The same for an output that is to have enough orders.
    pub fn bind(&mut self, difference: f64, last: f64, scale: f64) -> f64 {
        self.tail = self.tail.max(relative(self.factors[1] * last, scale));
        self.estimate(difference, last, scale)
    }
}
