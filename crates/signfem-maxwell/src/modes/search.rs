//! The modes nearest to a wavelength, order by order.
//!
//! They are sought on the lower level, and followed to the higher. The absorber's own modes and the mesh's do not
//! survive that, since the wall and the degree change.

use num_complex::Complex64;

use super::multipoles::{Disc, Unresolved};
use super::pencil::{Dispersion, Eigenpair, Pencil};
use crate::discrete::spurious_charge;
use crate::error::MaxwellError;
use crate::solving::{Goal, Task};

/// Modes are sought within this part of the wavelength. The absorber's continuum begins at 0.7.
pub const REACH: f64 = 0.4;
/// Where the equation is made linear, over the wavelength, and how far each of those is trusted.
const SHIFTS: [Complex64; 3] = [
    Complex64::new(1.0, 0.12),
    Complex64::new(0.74, 0.08),
    Complex64::new(1.26, 0.12),
];
const SHIFT_REACH: f64 = 0.35;
/// A mode is the same on both levels if its wavelength moves by less than the first, and its fields overlap by the second.
const SAME: [f64; 2] = [0.03, 0.97];
/// A candidate is followed if it lies beyond the reach by less than the reach itself, or this.
const LEAST_MARGIN: f64 = 2e-3;
/// With a larger [`spurious_charge`], a mode is the mesh's own, or far from resolved.
const SPURIOUS: f64 = 0.03;
/// Where ε or μ is this near to zero, any gradient is a mode: the bulk plasmon.
const LONGITUDINAL: f64 = 1e-3;
/// What a difference is multiplied by, for a corner or for a companion of the higher degree.
pub const MOST_DOUBT: f64 = 2.0;
/// A metal's surface modes have no last order.
const FURTHER_ORDERS: usize = 16;

pub struct Found {
    pub order: usize,
    pub answer: Eigenpair,
    companion: Complex64,
    indicators: Vec<f64>,
}

impl Found {
    pub fn difference(&self) -> f64 {
        (self.companion / self.answer.wavelength - 1.0).norm()
    }
}

pub struct Search<'a> {
    pub dispersion: Dispersion<'a>,
    pub near: f64,
    pub count: usize,
    /// Up to this order, a wave fits round the body.
    pub fitting: usize,
}

pub struct Listing {
    pub found: Vec<Found>,
    pub unresolved: Unresolved,
}

impl Search<'_> {
    fn distance(&self, pair: &Eigenpair) -> f64 {
        (pair.wavelength / self.near - 1.0).norm()
    }

    /// Those within a `reach`, and the distance of the nearest candidate.
    fn of_order(
        &self,
        task: Task<'_>,
        order: usize,
        reach: f64,
    ) -> Result<(Vec<Found>, f64), MaxwellError> {
        let (pencil, levels) = (
            Pencil::new(task, self.dispersion, order),
            &task.discrete.levels,
        );
        let lower = usize::from(levels[1].kept.len() < levels[0].kept.len());
        let mut candidates = Vec::new();
        for shift in SHIFTS.into_iter().take(if reach < SHIFT_REACH / 2.0 {
            1
        } else {
            SHIFTS.len()
        }) {
            candidates.extend(pencil.candidates(
                &levels[lower],
                shift * self.near,
                SHIFT_REACH,
                self.count,
            )?);
        }
        let is_longitudinal = |pair: &Eigenpair| {
            (self.dispersion)(pair.wavelength).map_or(true, |materials| {
                materials
                    .media()
                    .iter()
                    .any(|medium| medium.epsilon.norm().min(medium.mu.norm()) < LONGITUDINAL)
            })
        };
        candidates.retain(|pair| !is_longitudinal(pair));
        // A metal's surface modes crowd along a line beside the real axis, and only a shift on that line tells them apart.
        let nearest = candidates
            .iter()
            .min_by(|a, b| self.distance(a).total_cmp(&self.distance(b)))
            .map(|pair| pair.wavelength);
        let has_metal = |wavelength: &Complex64| {
            (self.dispersion)(*wavelength).is_ok_and(|materials| {
                materials
                    .regions
                    .iter()
                    .any(|medium| medium.epsilon.re < 0.0)
            })
        };
        if let Some(nearest) = nearest.filter(has_metal) {
            let shift = Complex64::new(self.near, nearest.im + LEAST_MARGIN * self.near / 10.0);
            let further = pencil.candidates(&levels[lower], shift, SHIFT_REACH, self.count)?;
            candidates.extend(further.into_iter().filter(|pair| !is_longitudinal(pair)));
        }
        candidates.retain(|pair| self.distance(pair) < REACH + SAME[0]);
        candidates.sort_by(|a, b| self.distance(a).total_cmp(&self.distance(b)));
        let is_true = |pair: &Eigenpair| {
            let media = (self.dispersion)(pair.wavelength).map(|materials| materials.media());
            media.is_ok_and(|media| {
                spurious_charge(task.discrete.order(order), &media, pair.field.view()) < SPURIOUS
            })
        };
        let mut candidates = candidates.into_iter().filter(is_true).peekable();
        let nearest = candidates
            .peek()
            .map_or(f64::INFINITY, |pair| self.distance(pair));
        let is_same = |a: &Eigenpair, b: &Eigenpair| {
            (a.wavelength / b.wavelength - 1.0).norm() < SAME[0]
                && pencil.overlap(&a.field, &b.field).norm_sqr()
                    > SAME[1].powi(2)
                        * (pencil.overlap(&a.field, &a.field) * pencil.overlap(&b.field, &b.field))
                            .re
        };
        let (mut found, mut tried) = (Vec::<Found>::new(), Vec::<Eigenpair>::new());
        for candidate in candidates
            .take_while(|pair| self.distance(pair) < reach + reach.clamp(LEAST_MARGIN, SAME[0]))
        {
            let nearer = found
                .iter()
                .filter(|found| self.distance(&found.answer) < self.distance(&candidate));
            if nearer.count() * multiplicity(order) >= self.count
                || tried.iter().any(|known| is_same(known, &candidate))
            {
                continue;
            }
            let Some(rough) = pencil
                .polished(&levels[lower], candidate)?
                .filter(|pair| tried.iter().all(|known| !is_same(known, pair)))
            else {
                continue;
            };
            tried.push(rough.clone());
            if let Some(fine) = pencil
                .polished(&levels[1 - lower], rough.clone())?
                .filter(|fine| is_same(fine, &rough) && !is_longitudinal(fine))
            {
                let (answer, companion) = if lower == 1 {
                    (fine, rough)
                } else {
                    (rough, fine)
                };
                let indicators = pencil
                    .indicators(&answer, &companion)
                    .filter(|_| self.distance(&answer) <= reach);
                found.extend(indicators.map(|indicators| Found {
                    order,
                    answer,
                    companion: companion.wavelength,
                    indicators,
                }));
            }
        }
        Ok((found, nearest))
    }
}

fn multiplicity(order: usize) -> usize {
    if order == 0 { 1 } else { 2 }
}

impl Goal for Search<'_> {
    type Answer = Listing;

    fn solve(&self, task: Task<'_>) -> Result<(Listing, f64), MaxwellError> {
        let mut has_ended = false;
        let (mut best, mut reach, mut before) = (Vec::<Found>::new(), REACH, f64::INFINITY);
        for first in (0..self.fitting + FURTHER_ORDERS).step_by(2) {
            let [(mut found, lower), (further, higher)]: [_; 2] = (task
                .each_order(&[first, first + 1], |task, order| {
                    self.of_order(task, order, reach)
                })?
                .try_into()
                .ok())
            .expect("two orders");
            found.extend(further);
            best.append(&mut found);
            best.sort_by(|a, b| {
                self.distance(&a.answer)
                    .total_cmp(&self.distance(&b.answer))
            });
            let mut counted = 0;
            best.retain(|found| {
                let is_wanted = counted < self.count;
                counted += multiplicity(found.order);
                is_wanted
            });
            if let Some(last) = best.last().filter(|_| counted >= self.count) {
                reach = self.distance(&last.answer);
            }
            // An order may still count if the last did, or came nearer than those before it.
            let is_promising =
                best.iter().any(|found| found.order > first) || higher < lower.min(before);
            has_ended = first + 1 >= self.fitting && !is_promising;
            if has_ended {
                break;
            }
            before = higher;
        }
        let largest = MOST_DOUBT * best.iter().map(Found::difference).fold(0.0, f64::max);
        let (disc, [degree, companion]) = (
            Disc {
                dispersion: self.dispersion,
                near: self.near,
                reach,
            },
            task.options.degrees(),
        );
        let mut unresolved = disc.unresolved(
            &task.discrete.meridian,
            degree.min(companion),
            task.discrete.radius,
        );
        unresolved.is_any |= !has_ended;
        Ok((
            Listing {
                found: best,
                unresolved,
            },
            largest,
        ))
    }

    fn coarse_cells(listing: &Listing) -> &[usize] {
        &listing.unresolved.cells
    }

    fn indicators(
        &self,
        task: Task<'_>,
        Listing { found, .. }: &Listing,
    ) -> Result<Vec<f64>, MaxwellError> {
        let largest = |cell: usize| {
            found
                .iter()
                .fold(0.0, |most, found| found.indicators[cell].max(most))
        };
        Ok((0..task.discrete.meridian.zones.len())
            .map(largest)
            .collect())
    }
}
