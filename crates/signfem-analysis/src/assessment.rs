//! Σ judged for given materials.

use std::cmp::Ordering;

use num_complex::Complex64;
use rayon::prelude::*;
use signfem_mesh::Point;
use signfem_mesh::vector::{add_scaled, difference};

use crate::corner::{Corner, Risk};
use crate::interface::Interface;
use crate::junction::{Junction, Star};
use crate::permittivity::Permittivity;
use crate::wedges::ROUNDING;

/// Whether the corners of Σ and its contrast leave the problem well-posed.
#[derive(Debug, Clone)]
pub struct Assessment {
    pub(crate) dimension: usize,
    pub(crate) is_revolved: bool,
    pub(crate) has_interface: bool,
    pub(crate) corners: Vec<Corner>,
    /// A point of Σ where κ = −1.
    pub(crate) cancellation: Option<Point>,
    /// A point of Σ where ε is anisotropic.
    pub(crate) tensor: Option<Point>,
    pub(crate) largest_kink: f64,
    intervals: Vec<[f64; 2]>,
}

type Exponent<'a> = &'a dyn Fn(&Star) -> Option<Complex64>;

impl Interface {
    /// Judges Σ for the ε that `epsilon` gives in a region at a point.
    ///
    /// Each region must have the sign that the interface was built with.
    pub fn assess(&self, epsilon: impl Fn(usize, Point) -> Permittivity) -> Assessment {
        self.judge(&epsilon, None)
    }

    /// The same, with a method for the `exponent` of those corners in 2D that have no closed form: its real
    /// part is zero where the contrasts are critical. That decides tensors too, whose contrast along a
    /// smooth Σ is that of the roots of their determinants.
    pub fn assess_with(
        &self,
        epsilon: impl Fn(usize, Point) -> Permittivity,
        exponent: impl Fn(&Star) -> Option<Complex64>,
    ) -> Assessment {
        self.judge(&epsilon, (self.dimension == 2).then_some(&exponent))
    }

    fn judge(
        &self,
        epsilon: &dyn Fn(usize, Point) -> Permittivity,
        exponent: Option<Exponent<'_>>,
    ) -> Assessment {
        let (mut corners, mut intervals) = (Vec::new(), Vec::new());
        let corner = |junction: &Junction| {
            let mut corner = Corner::new(junction, epsilon)?;
            let method = exponent.filter(|_| corner.wedges.is_err() && !junction.is_tip);
            method
                .and_then(|method| method(&junction.star()))
                .into_iter()
                .for_each(|exponent| corner.decide(exponent));
            Some(corner)
        };
        for feature in &self.features {
            let along = feature.iter().filter_map(corner);
            corners.extend(
                along
                    .inspect(|corner| intervals.extend(corner.critical_interval()))
                    .min_by(worst_first),
            );
        }
        corners.sort_by(worst_first);

        let mut tensor = None;
        let contrast = |&(point, regions): &(Point, [usize; 2])| {
            let [positive, negative] = regions.map(|region| epsilon(region, point));
            if exponent.is_none() && !(positive.is_isotropic && negative.is_isotropic) {
                tensor.get_or_insert(point);
            }
            negative.value / positive.value
        };
        let contrasts: Vec<Complex64> = self.contacts.iter().map(contrast).collect();
        Assessment {
            dimension: self.dimension,
            is_revolved: self.is_revolved,
            has_interface: !self.contacts.is_empty(),
            corners,
            cancellation: self.cancellation(&contrasts),
            tensor,
            largest_kink: self.largest_kink,
            intervals: merged(intervals),
        }
    }

    /// Where the contrast is −1, or passes through it between two vertices.
    fn cancellation(&self, contrasts: &[Complex64]) -> Option<Point> {
        self.links.iter().find_map(|link| {
            let [a, b] = link.map(|contact| contrasts[contact] + 1.0);
            let t = if a.re == b.re {
                0.0
            } else {
                (a.re / (a.re - b.re)).clamp(0.0, 1.0)
            };
            ((a + t * (b - a)).norm_sqr() <= ROUNDING * ROUNDING).then(|| {
                let [from, to] = link.map(|contact| self.contacts[contact].0);
                add_scaled(from, t, difference(to, from))
            })
        })
    }
}

fn worst_first(a: &Corner, b: &Corner) -> Ordering {
    // Rounded, so that equal corners keep their order.
    let key = |corner: &Corner| {
        let width = corner
            .critical_interval()
            .map_or(0.0, |[low, high]| (low / high).abs().ln());
        [corner.distance, -width].map(|value| (value / ROUNDING).round() as i64)
    };
    (b.risk, a.has_element)
        .cmp(&(a.risk, b.has_element))
        .then_with(|| key(a).cmp(&key(b)))
}

fn merged(mut intervals: Vec<[f64; 2]>) -> Vec<[f64; 2]> {
    intervals.retain(|[low, high]| low < high);
    intervals.sort_by(|a, b| a[0].total_cmp(&b[0]));
    intervals.dedup_by(|next, last| {
        let overlaps = next[0] <= last[1];
        if overlaps {
            last[1] = last[1].max(next[1]);
        }
        overlaps
    });
    intervals
}

impl Assessment {
    /// Whether the problem is well-posed; `None` if that cannot be decided.
    ///
    /// It leaves out isolated resonances, and the vertices of Σ in 3D.
    pub fn well_posed(&self) -> Option<bool> {
        if self.corners.iter().any(Corner::is_critical)
            || self.cancellation.is_some() && self.tensor.is_none()
        {
            Some(false)
        } else {
            (self.tensor.is_none() && self.undecided().is_none()).then_some(true)
        }
    }

    /// The same for a solve with a corner element at each of these `points`. Nearness to a critical
    /// interval does no harm there, and inside one the answer is the limit of vanishing loss.
    #[must_use]
    pub fn with_elements(mut self, points: &[Point]) -> Self {
        // An exponent takes a search, and a polygon's corners are often alike.
        let mut last = None;
        for corner in self
            .corners
            .iter_mut()
            .filter(|corner| points.contains(&corner.point))
        {
            let key = (corner.wedges, corner.contrast, corner.computed);
            let known = last.filter(|&(other, _)| other == key);
            let exponent = known.map_or_else(|| corner.exponent(), |(_, exponent)| exponent);
            (corner.has_element, corner.element) = (exponent.is_some(), exponent);
            last = Some((key, exponent));
            if corner.has_element && corner.risk == Risk::Near {
                corner.risk = Risk::Sound;
            }
        }
        self.corners.sort_by(worst_first);
        self
    }

    /// Whether it is ill-posed in a way that no element mends, so that refinement will not converge.
    pub fn defeats_refinement(&self) -> bool {
        let is_open = |corner: &Corner| corner.is_critical() && !corner.has_element;
        self.corners.iter().any(is_open) || self.cancellation.is_some() && self.tensor.is_none()
    }

    /// The corners, the worst first.
    pub fn corners(&self) -> &[Corner] {
        &self.corners
    }

    /// The union of the corners' critical intervals. The contrast −1 alone does not count as one.
    pub fn critical_intervals(&self) -> &[[f64; 2]] {
        &self.intervals
    }

    /// The least real part of the corners' exponents.
    pub fn exponent(&self) -> Option<f64> {
        self.corners
            .par_iter()
            .filter_map(|corner| Some(corner.exponent()?.re))
            .min_by(f64::total_cmp)
    }

    /// The worst corner that no closed form covers.
    pub(crate) fn undecided(&self) -> Option<&Corner> {
        self.corners
            .iter()
            .find(|corner| matches!(corner.risk, Risk::Unlikely | Risk::Possible))
    }
}
