//! As many azimuthal orders as the tolerance needs, at one point or at many.

use rayon::prelude::*;
use signfem_solvers::Observer;

use super::task::Task;
use super::{direct, reduced};
use crate::discrete::Damping;
use crate::error::MaxwellError;
use crate::outputs::{Current, Evaluation, SolvedOrder, evaluate};
use crate::problem::{Family, Setting};

/// The part of the tolerance that the highest order may have of an output.
const TAIL_SHARE: f64 = 0.25;

/// The orders of some points, and what they add up to at each.
#[derive(Default)]
pub struct Series {
    /// Rising.
    pub numbers: Vec<usize>,
    /// Only kept for a single point.
    pub orders: Vec<SolvedOrder>,
    pub evaluations: Vec<Evaluation>,
}

impl Task<'_> {
    /// Points share a reduced basis, but for those that need damping, which is no sum of a few fixed terms.
    pub fn series(&self, settings: &[Setting]) -> Result<Series, MaxwellError> {
        let is_damped = |&point: &usize| {
            !Damping::cells(&self.discrete.meridian, &settings[point].media).is_empty()
        };
        let (alone, together): (Vec<usize>, Vec<usize>) = (0..settings.len()).partition(is_damped);
        let mut groups: Vec<&[usize]> = alone
            .chunks(1)
            .chain([&together[..]])
            .filter(|group| !group.is_empty())
            .collect();
        let (mut whole, mut evaluations) = (Series::default(), Vec::new());
        while let Some(group) = groups.pop() {
            let task = if group.len() == settings.len() {
                *self
            } else {
                Task {
                    context: self.context.muted(),
                    ..*self
                }
            };
            match task.of_group(
                &group
                    .iter()
                    .map(|&point| &settings[point])
                    .collect::<Vec<_>>(),
            )? {
                Some(series) if settings.len() == 1 => return Ok(series),
                Some(series) => {
                    whole.numbers.extend(series.numbers);
                    evaluations.extend(group.iter().zip(series.evaluations));
                    self.context
                        .progress(evaluations.len(), Some(settings.len()));
                }
                None => groups.extend(group.chunks(group.len().div_ceil(2))),
            }
        }
        whole.numbers.sort_unstable();
        whole.numbers.dedup();
        evaluations.sort_by_key(|&(&point, _)| point);
        Ok(Series {
            evaluations: evaluations
                .into_iter()
                .map(|(_, evaluation)| evaluation)
                .collect(),
            ..whole
        })
    }

    /// `None` if one basis does not serve them all.
    fn of_group(&self, settings: &[&Setting]) -> Result<Option<Series>, MaxwellError> {
        let radii = self
            .discrete
            .pieces
            .iter()
            .flat_map(|piece| &piece.grid.radii.nodes);
        let radial = settings
            .iter()
            .fold(0.0, |most, setting| setting.radial_wavenumber().max(most));
        let phase = radial * radii.fold(0.0, |most, r| r.max(most));
        // A bound on an order's part of the incident field in the regions.
        let amplitude = |order: usize| {
            if order as f64 > phase + 1.0 {
                libm::jn(order as i32 - 1, phase)
            } else {
                1.0
            }
        };
        let first_under = |bound: f64| {
            (2..)
                .find(|&order| amplitude(order) <= bound)
                .expect("Jₙ vanishes as n grows")
        };
        let (tolerance, mut orders) = (self.options.tolerance, Vec::new());
        let (mut next, mut highest) = (0, first_under(tolerance.sqrt()));
        let last = first_under(f64::EPSILON).max(highest + 1);
        loop {
            let is_driven = |&order: &usize| {
                settings.iter().any(|setting| {
                    Family::BOTH
                        .iter()
                        .any(|&family| setting.drives(order, family))
                })
            };
            let wanted: Vec<usize> = (next..=highest).filter(is_driven).collect();
            let solved = self.each_order(&wanted, |task, order| match settings {
                [setting] => direct::solve(task, setting, order).map(Some),
                _ => reduced::solve(task, settings, order, amplitude(order)),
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
            if highest >= last
                || evaluations
                    .iter()
                    .all(|evaluation| evaluation.tail <= TAIL_SHARE * tolerance)
            {
                return Ok(Some(Series {
                    numbers: orders.iter().map(|solved| solved.order).collect(),
                    orders,
                    evaluations,
                }));
            }
            (next, highest) = (highest + 1, highest + 1 + highest / 8);
        }
    }
}
