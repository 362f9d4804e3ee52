//! Each region's contrast to what holds it in place, and the factors that limit it.

use std::sync::OnceLock;

use num_complex::Complex64;
use signfem_space::Scalar;

use super::pieces::{Piece, Tie, pieces};
use crate::problem::{Medium, Problem};

/// Below this contrast, rounding is negligible beside a mesh's error.
const HARMLESS: f64 = 1e5;
/// From a few times this contrast, rounding can stall a reduced basis.
const MOST_SHARED: f64 = 1e6;
/// A conductor's distance from a perfect one, times its contrast, is some tens where there are gaps or thin parts.
const IMPERFECTION: f64 = 16.0;
/// Beyond this contrast, rounding leaves hardly a digit of a floating region's potential, and an
/// iteration's tolerance none of the weaker regions' field.
pub(super) const MOST: f64 = 1e12;

/// The contrasts of a problem, and of those that differ from it by a factor on each region's `ε`.
pub(crate) struct Contrasts<'a, T> {
    problem: &'a Problem<'a, T>,
    /// Ordinary contrasts do not need them.
    pieces: OnceLock<Vec<Piece>>,
}

impl<'a, T: Scalar> Contrasts<'a, T> {
    pub(crate) fn new(problem: &'a Problem<'a, T>) -> Self {
        Self {
            problem,
            pieces: OnceLock::new(),
        }
    }

    fn pieces(&self) -> &[Piece] {
        self.pieces.get_or_init(|| pieces(self.problem))
    }

    fn sizes(&self, factors: &[T]) -> Vec<f64> {
        (self.problem.media.iter().zip(factors))
            .map(|(medium, factor)| medium.magnitude * factor.abs())
            .collect()
    }

    /// Each region's `|ε|` over the least on its best path to the ground, or one where that is harmless.
    ///
    /// A wall is ground unless its region is far above the weakest and not among the `kept`. Where nothing
    /// is tied, the ground is a piece of the first kept region, or else the weakest piece.
    pub(super) fn of_regions(&self, factors: &[T], kept: &[usize]) -> Vec<f64> {
        let sizes = self.sizes(factors);
        let least = sizes.iter().copied().fold(f64::INFINITY, f64::min);
        let mut contrasts = vec![1.0_f64; sizes.len()];
        if sizes.iter().all(|&size| size <= HARMLESS * least) {
            return contrasts;
        }
        let pieces = self.pieces();
        let size = |piece: usize| sizes[pieces[piece].region];
        let is_ground = |&piece: &usize| match pieces[piece].tie {
            Tie::None => false,
            Tie::Wall => size(piece) <= MOST * least || kept.contains(&pieces[piece].region),
            Tie::Open => true,
        };
        let mut grounds: Vec<usize> = (0..pieces.len()).filter(is_ground).collect();
        if pieces.iter().all(|piece| piece.tie == Tie::None) {
            grounds.extend((pieces.iter()).position(|piece| kept.first() == Some(&piece.region)));
        }
        let mut holds = vec![0.0; pieces.len()];
        let mut front: Vec<_> = grounds.iter().map(|&piece| (piece, size(piece))).collect();
        loop {
            while let Some((piece, hold)) = front.pop() {
                if hold > holds[piece] {
                    holds[piece] = hold;
                    let neighbours = pieces[piece].neighbours.iter();
                    front.extend(neighbours.map(|&other| (other, hold.min(size(other)))));
                }
            }
            let unheld = (0..pieces.len()).filter(|&piece| holds[piece] == 0.0);
            match unheld.min_by(|&a, &b| size(a).total_cmp(&size(b))) {
                Some(weakest) => front.push((weakest, size(weakest).max(f64::MIN_POSITIVE))),
                None => break,
            }
        }
        for (piece, hold) in pieces.iter().zip(holds) {
            let contrast = sizes[piece.region] / hold;
            if contrast > HARMLESS {
                contrasts[piece.region] = contrasts[piece.region].max(contrast);
            }
        }
        contrasts
    }

    /// The relative error from rounding, for each unit of contrast. Cells of one shape round alike, so it adds up.
    fn unit_rounding(&self) -> f64 {
        f64::EPSILON * self.problem.space.node_count() as f64
    }

    /// The contrast at which rounding is as large as the distance to a perfect conductor.
    pub(super) fn limit(&self) -> f64 {
        (IMPERFECTION / self.unit_rounding()).sqrt().max(HARMLESS)
    }

    /// The relative error that rounding causes at these contrasts.
    pub(super) fn rounding(&self, contrasts: &[f64]) -> f64 {
        let largest = contrasts.iter().copied().fold(1.0, f64::max);
        if largest > HARMLESS {
            largest * self.unit_rounding()
        } else {
            0.0
        }
    }

    /// That of a sweep's point on a reduced basis; `None` if it has to be solved by itself.
    pub(crate) fn rounding_on_basis(&self, factors: &[T]) -> Option<f64> {
        let contrasts = self.of_regions(factors, &[]);
        (contrasts
            .iter()
            .all(|&contrast| contrast <= self.limit().min(MOST_SHARED)))
        .then(|| self.rounding(&contrasts))
    }

    /// Whether a region's `ε` can change without changing a reaction's effect, or what is applied.
    pub(super) fn may_limit(&self, region: usize) -> bool {
        !self.problem.has_reaction(region)
            && !(self.pieces().iter()).any(|piece| piece.region == region && piece.tie == Tie::Open)
    }

    pub(super) fn has_wall(&self, region: usize) -> bool {
        (self.pieces().iter()).any(|piece| piece.region == region && piece.tie == Tie::Wall)
    }

    /// The largest `|ε|` beside a region over its own, with these `factors`, among those whose factor differs.
    /// The factors change the field inside the region by about that part.
    pub(super) fn distortion(&self, region: usize, factors: &[T]) -> f64 {
        let (pieces, sizes) = (self.pieces(), self.sizes(factors));
        (pieces.iter().filter(|piece| piece.region == region))
            .flat_map(|piece| piece.neighbours.iter().map(|&other| pieces[other].region))
            .filter(|&other| factors[other] != factors[region])
            .map(|other| sizes[other] / sizes[region])
            .fold(0.0, f64::max)
    }
}

/// The factor of size `shrink` on a medium's `ε` that keeps `Im 1/ε`, and so the absorption.
pub(super) fn limiting_factor<T: Scalar>(medium: &Medium<T>, shrink: f64) -> T {
    medium.phase.map_or(T::real(shrink), |phase| {
        let loss = phase.im() * shrink;
        let turned = Complex64::new(medium.side.sign() * (1.0 - loss * loss).sqrt(), loss);
        T::from_complex(turned) * phase.conj() * shrink
    })
}
