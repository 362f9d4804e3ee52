//! One junction of Σ with its materials.

use std::fmt;

use num_complex::Complex64;
use signfem_mesh::Point;

use crate::junction::{Junction, Sector};
use crate::permittivity::Permittivity;
use crate::wedges::{ROUNDING, Wedges, distance};

/// A contrast this close to a critical interval, relatively, is near it. At a right angle the
/// exponent is then below 1/4.
const MARGIN: f64 = 0.1;
/// Where there is no closed form, that exponent is the test.
const NEAR: f64 = 0.25;

/// Why no closed form covers a corner.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Obstacle {
    /// An ε is anisotropic.
    Tensor,
    /// Three or more materials meet.
    ThreeMaterials,
    /// Two materials alternate around the point, as on a chessboard.
    Branching,
}

impl fmt::Display for Obstacle {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Tensor => "epsilon is a tensor",
            Self::ThreeMaterials => "three materials meet",
            Self::Branching => "several branches of the interface meet",
        })
    }
}

/// How much a place is to be feared, in ascending order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Risk {
    Sound,
    /// Undecided, but far from where two plain materials would be critical.
    Unlikely,
    /// Outside the critical interval, or inside it with loss, but not by much.
    Near,
    /// Undecided, and not far from there.
    Possible,
    Critical,
}

/// A corner of Σ, or a point where it meets the boundary or a third material. In 3D, such an edge.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Corner {
    /// Where it is; on an edge, the worst point.
    pub point: Point,
    /// The angles that the positive and the negative side fill, in radians.
    pub angles: [f64; 2],
    /// Whether it lies on the boundary.
    pub on_boundary: bool,
    /// Whether it is a tip on the axis of a solid of revolution. Its angles are then from the axis.
    pub is_tip: bool,
    /// κ = ε₋/ε₊ there. With more than two materials, the ratio that is nearest to −1.
    pub contrast: Complex64,
    /// Its closed forms, or why there are none.
    pub wedges: Result<Wedges, Obstacle>,
    pub(crate) risk: Risk,
    /// From the contrast to the critical interval.
    pub(crate) distance: f64,
    /// Its exponent, where that was computed for want of a closed form.
    pub(crate) computed: Option<Complex64>,
    /// Whether a corner element solves for it.
    pub(crate) has_element: bool,
    /// Its exponent then.
    pub(crate) element: Option<Complex64>,
}

impl Corner {
    /// The contrasts at which it makes the problem ill-posed.
    pub fn critical_interval(&self) -> Option<[f64; 2]> {
        self.wedges.ok().map(|wedges| wedges.critical_interval())
    }

    /// Its singular exponent; see [`Wedges::exponent`].
    pub fn exponent(&self) -> Option<Complex64> {
        self.computed
            .or_else(|| self.wedges.ok()?.exponent(self.contrast))
    }

    /// Judges it by an exponent that was computed.
    pub(crate) fn decide(&mut self, exponent: Complex64) {
        self.computed = Some(exponent);
        self.risk = match exponent.re {
            0.0 => Risk::Critical,
            ..NEAR => Risk::Near,
            _ => Risk::Sound,
        };
    }

    /// Whether its contrast is real and lies in its critical interval.
    pub fn is_critical(&self) -> bool {
        self.risk == Risk::Critical
    }

    /// `None` if Σ is smooth here after all, the regions that meet being of one material.
    pub(crate) fn new(
        junction: &Junction,
        epsilon: impl Fn(usize, Point) -> Permittivity,
    ) -> Option<Corner> {
        let materials = |negative: bool| {
            let sectors = junction
                .sectors
                .iter()
                .filter(|sector| sector.is_negative == negative);
            sectors
                .map(|sector| epsilon(sector.region, junction.point))
                .collect::<Vec<_>>()
        };
        let sides = [false, true].map(materials);
        let is_pair = sides
            .iter()
            .all(|side| side.iter().all(|material| material.is_same(side[0])));
        let is_isotropic = sides.iter().flatten().all(|material| material.is_isotropic);
        let (angles, outline) = outline(junction);
        if is_pair && junction.slack.is_infinite() {
            return None;
        }
        let wedges = match outline {
            _ if !is_isotropic => Err(Obstacle::Tensor),
            _ if !is_pair => Err(Obstacle::ThreeMaterials),
            outline => outline.ok_or(Obstacle::Branching),
        };

        let ratios = sides[1].iter().flat_map(|negative| {
            sides[0]
                .iter()
                .map(|positive| negative.value / positive.value)
        });
        let contrast = ratios
            .clone()
            .min_by(|a, b| distance(*a, [-1.0; 2]).total_cmp(&distance(*b, [-1.0; 2])))?;
        // Materials on both sides of −1 can combine to any contrast between theirs.
        let straddles = ratios
            .clone()
            .any(|ratio| (ratio.norm() < 1.0) != (contrast.norm() < 1.0));
        let effective = if straddles {
            contrast / contrast.norm()
        } else {
            contrast
        };
        let interval = outline.map_or([f64::NEG_INFINITY, 0.0], |wedges| {
            wedges.critical_interval()
        });
        let distance = distance(effective, interval);
        // A narrow interval is felt only from nearby.
        let is_near =
            distance <= MARGIN * (interval[0] / interval[1]).abs().ln().min(1.0) + ROUNDING;
        // With loss, some rotation of the equation in the complex plane is coercive.
        let has_loss = is_isotropic
            && ratios
                .into_iter()
                .all(|ratio| ratio.im * contrast.im.signum() > ROUNDING * ratio.norm());
        let risk = match wedges {
            Ok(_) if distance <= ROUNDING => Risk::Critical,
            Ok(_) if is_near => Risk::Near,
            Err(_) if is_near && has_loss => Risk::Near,
            Err(_) if is_near => Risk::Possible,
            Err(_) if !has_loss => Risk::Unlikely,
            _ => Risk::Sound,
        };
        Some(Corner {
            point: junction.point,
            angles,
            on_boundary: junction.walls.is_some(),
            is_tip: junction.is_tip,
            contrast,
            wedges,
            risk,
            distance,
            computed: None,
            has_element: false,
            element: None,
        })
    }
}

/// The angles of the two sides, and their wedges if each side is in one piece.
fn outline(junction: &Junction) -> ([f64; 2], Option<Wedges>) {
    let sum = |sectors: &[Sector]| sectors.iter().map(|sector| sector.angle).sum::<f64>();
    let pieces: Vec<_> = junction
        .sectors
        .chunk_by(|a, b| a.is_negative == b.is_negative)
        .collect();
    let mut angles = [0.0; 2];
    pieces
        .iter()
        .for_each(|piece| angles[usize::from(piece[0].is_negative)] += sum(piece));
    if pieces.len() == 2 && (angles[0] - angles[1]).abs() <= junction.slack {
        angles = [(angles[0] + angles[1]) / 2.0; 2];
    }
    let wedges = match junction.walls {
        // One cusp is critical at every contrast, whatever else meets there.
        None if pieces.iter().any(|piece| sum(piece) == 0.0) => Some(Wedges::interior(0.0)),
        _ if pieces.len() > 2 => None,
        None if junction.is_tip => Some(Wedges::cone(angles[1])),
        None => Some(Wedges::interior(angles[1])),
        Some(walls) => {
            let positive = usize::from(pieces[0][0].is_negative);
            Some(Wedges::on_boundary(
                (angles[0], walls[positive]),
                (angles[1], walls[1 - positive]),
            ))
        }
    };
    (angles, wedges)
}
