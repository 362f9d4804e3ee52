//! The variable in which corner elements are interpolated.

use std::sync::Arc;

use num_complex::Complex64;

use super::element::CornerElement;
use crate::problem::ROUNDING;

/// A point in the variable of the interpolation.
pub(super) struct Place {
    /// The Cayley transform of the ratio of two regions' `ε`: the unit disc for a loss.
    pub(super) variable: Complex64,
    /// Its denominator, which a block is divided by.
    pub(super) scale: Complex64,
    /// Each region's `ε` at the corners, over that.
    pub(super) media: Vec<Complex64>,
}

impl Place {
    pub(super) fn is_like(&self, other: &Self) -> bool {
        (self.media.iter().zip(&other.media))
            .all(|(a, b)| (a - b).l1_norm() <= ROUNDING * a.l1_norm())
    }
}

/// By the two regions of a corner whose ratio moves farthest.
pub(super) fn places(corners: &[Arc<CornerElement>], points: &[Vec<Complex64>]) -> Vec<Place> {
    let (mut media, mut pairs) = (Vec::<(usize, Complex64)>::new(), Vec::new());
    for corner in corners {
        let first = media.len();
        for (index, sector) in corner.sectors.iter().enumerate() {
            if !media[first..]
                .iter()
                .any(|medium| medium.0 == sector.region)
            {
                pairs.extend((first..=media.len()).map(|other| [other, media.len()]));
                media.push((sector.region, corner.epsilon(index).mean(2)));
            }
        }
    }
    let epsilon = |point: &[Complex64], medium: usize| media[medium].1 * point[media[medium].0];
    let ratios = |[a, b]: [usize; 2]| {
        points
            .iter()
            .map(move |point| epsilon(point, b) / epsilon(point, a))
    };
    let reach = |pair: [usize; 2]| {
        let first = ratios(pair).next().unwrap_or_default();
        ratios(pair)
            .map(|ratio| (ratio - first).norm() / (ratio.norm() + first.norm()))
            .sum::<f64>()
    };
    let reaches = pairs.into_iter().map(|pair| (reach(pair), pair));
    let [a, b] = reaches
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map_or([0; 2], |best| best.1);
    let side =
        Complex64::I * 1.0_f64.copysign(ratios([a, b]).map(|ratio| ratio.im / ratio.norm()).sum());
    let place = |point: &Vec<Complex64>| {
        let scale = epsilon(point, b) + side * epsilon(point, a);
        Place {
            variable: (epsilon(point, b) - side * epsilon(point, a)) / scale,
            media: (0..media.len())
                .map(|medium| epsilon(point, medium) / scale)
                .collect(),
            scale,
        }
    };
    points.iter().map(place).collect()
}
