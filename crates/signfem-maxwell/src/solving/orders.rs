//! As many azimuthal orders as the tolerance needs, at one point or at many.

use rayon::prelude::*;
use signfem_solvers::Observer;

use super::loads::{Loads, families};
use super::task::Task;
use crate::error::MaxwellError;
use crate::outputs::{Current, Evaluation, Falloff, SolvedOrder, evaluate};
use crate::problem::{Setting, Source};

/// The part of the tolerance that the highest order may have of an output.
const TAIL_SHARE: f64 = 0.25;
/// An order with at most so many tolerances of a wave's power is first tried with two degrees less, or four.
const WEAK: [f64; 2] = [60.0, 0.06];
/// Where all outputs are powers, a basis is first this much rougher: their error is mostly of the second order in its own.
const POWERS: f64 = 2.5;
/// So many orders of a near field take minutes.
const MOST_ORDERS: usize = 250;

/// The orders of some points, and what they add up to at each.
#[derive(Default)]
pub struct Series {
    /// Rising.
    pub numbers: Vec<usize>,
    /// Only kept if all points share a factor.
    pub orders: Vec<SolvedOrder>,
    pub evaluations: Vec<Evaluation>,
}

impl Task<'_> {
    pub fn series(&self, settings: &[Setting]) -> Result<Series, MaxwellError> {
        let (mut numbers, mut orders) = (Vec::new(), Vec::new());
        let evaluations = self.in_groups(settings, |task, group| {
            let Some(series) = task.of_group(group)? else {
                return Ok(None);
            };
            numbers.extend(series.numbers);
            if group.len() == settings.len()
                && series.orders.iter().all(|solved| solved.field.is_some())
            {
                orders = series.orders;
            }
            Ok(Some(series.evaluations))
        })?;
        numbers.sort_unstable();
        numbers.dedup();
        Ok(Series {
            numbers,
            orders,
            evaluations,
        })
    }

    /// `None` if one basis does not serve them all.
    fn of_group(&self, settings: &[&Setting]) -> Result<Option<Series>, MaxwellError> {
        let falloff = Falloff::new(self.discrete, settings);
        let most = MOST_ORDERS + 2 * falloff.phase as usize;
        let first_under = |bound: f64| (2..most).find(|&order| falloff.amplitude(order) <= bound);
        let (tolerance, mut orders) = (self.options.tolerance, Vec::new());
        let too_many = settings[0]
            .emitter()
            .map_or(MaxwellError::NarrowBeam, |_| MaxwellError::EmitterOffAxis);
        let (mut next, mut highest) = (0, first_under(tolerance.sqrt()).ok_or(too_many)?);
        let last = first_under(f64::EPSILON).unwrap_or(most).max(highest + 1);
        // A miss costs a second mesh, on which nothing is eased.
        let is_eased = self.is_first
            && self.options.rounds > 0
            && self.options.degree.is_none()
            && self.discrete.probes.is_empty()
            && self.discrete.strips.is_empty()
            && matches!(settings[0].source, Source::Wave { .. });
        let eased = Task {
            basis_accuracy: self.basis_accuracy * if is_eased { POWERS } else { 1.0 },
            ..*self
        };
        // The answer keeps a degree over its companion's.
        let weakness = |order: usize| {
            let steps = WEAK
                .iter()
                .filter(|&share| falloff.amplitude(order).powi(2) <= share * tolerance);
            steps
                .count()
                .min((self.options.degrees()[0].max(2) - 2) / 2)
        };
        loop {
            let wanted: Vec<usize> = (next..=highest)
                .filter(|&order| !families(settings, order).is_empty())
                .collect();
            let solved = eased.each_order(&wanted, |task, order| {
                let loads = Loads::of_sources(task.discrete, settings, order);
                task.order(
                    settings,
                    order,
                    &loads,
                    falloff.amplitude(order),
                    usize::from(is_eased) * weakness(order),
                )
            })?;
            let Some(solved) = solved.into_iter().collect::<Option<Vec<_>>>() else {
                return Ok(None);
            };
            orders.extend(solved);
            let at_point = |(point, setting): (usize, &&Setting)| {
                self.context.pulse();
                evaluate(
                    self.discrete,
                    self.corners,
                    self.options,
                    setting,
                    &Current::all(self.discrete, setting, &orders, point),
                )
            };
            let evaluations: Vec<Evaluation> =
                settings.par_iter().enumerate().map(at_point).collect();
            let tail = evaluations
                .iter()
                .fold(0.0, |most, evaluation| evaluation.tail.max(most));
            if highest >= last || tail <= TAIL_SHARE * tolerance {
                let numbers = orders.iter().map(|solved| solved.order).collect();
                return Ok(Some(Series {
                    numbers,
                    orders,
                    evaluations,
                }));
            }
            // Powers fall as the square of the amplitude.
            let enough =
                first_under(falloff.amplitude(highest) * (TAIL_SHARE * tolerance / tail).sqrt());
            (next, highest) = (
                highest + 1,
                enough
                    .unwrap_or(last)
                    .clamp(highest + 1, highest + 1 + highest / 2),
            );
        }
    }
}
