//! The closed forms for a corner between two materials.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use crate::cone::critical_contrast;
use crate::roots::{Wave, first_root};

/// Relative differences below this are rounding.
pub(crate) const ROUNDING: f64 = 1e-9;

/// The kind of condition on a part of the boundary.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wall {
    /// The value is given.
    Dirichlet,
    /// The flux is given. Near a corner, a Robin condition acts as this one.
    Neumann,
    /// The regions go on beyond it, so that Σ has no end there.
    Open,
}

/// A positive and a negative wedge with a common tip. Angles are in radians, and the contrast is
/// κ = ε₋/ε₊.
///
/// ```
/// use signfem_analysis::Wedges;
///
/// let square = Wedges::interior(std::f64::consts::FRAC_PI_2);
/// assert_eq!(square.critical_interval(), [-3.0, -1.0 / 3.0]);
/// assert!((square.exponent((-5.0).into()).unwrap().re - 0.4601069123).abs() < 1e-10);
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Wedges {
    angles: [f64; 2],
    walls: Option<[Wall; 2]>,
    is_cone: bool,
}

impl Wedges {
    /// A corner inside the domain, where the negative side has this angle.
    pub fn interior(negative: f64) -> Wedges {
        Wedges {
            angles: [TAU - negative, negative],
            walls: None,
            is_cone: false,
        }
    }

    /// The tip of a cone, whose negative side fills this angle from the axis.
    pub fn cone(negative: f64) -> Wedges {
        Wedges {
            angles: [PI - negative, negative],
            walls: None,
            is_cone: true,
        }
    }

    /// A point of the boundary, with the angle and the wall of each side.
    pub fn on_boundary(positive: (f64, Wall), negative: (f64, Wall)) -> Wedges {
        Wedges {
            angles: [positive.0, negative.0],
            walls: Some([positive.1, negative.1]),
            is_cone: false,
        }
    }

    /// The lowest and the highest real contrast at which the problem is ill-posed.
    ///
    /// It reaches 0 or −∞ at a cusp, and where the two walls differ.
    pub fn critical_interval(&self) -> [f64; 2] {
        let [positive, negative] = self.angles;
        let [a, b] = match self.walls {
            None if self.is_cone => [1.0, -critical_contrast(positive, negative)],
            None => [positive / negative, negative / positive],
            Some([Wall::Dirichlet, Wall::Dirichlet]) => [1.0, negative / positive],
            Some([Wall::Neumann, Wall::Neumann]) => [1.0, positive / negative],
            Some([Wall::Dirichlet, Wall::Neumann]) => [1.0, f64::INFINITY],
            Some([Wall::Neumann, Wall::Dirichlet]) => [1.0, 0.0],
            Some(_) => [1.0; 2],
        };
        [-a.max(b), 0.0 - a.min(b)]
    }

    /// The λ with the least real part such that the solution can behave like r^λ at the tip.
    ///
    /// Below 1 the gradient is unbounded. Inside the critical interval the real part is 0: the
    /// solution oscillates without end. There is none at a cusp, or at κ = −1; that of a cone is not computed.
    pub fn exponent(&self, contrast: Complex64) -> Option<Complex64> {
        let [positive, negative] = self.angles;
        let (sum, excess, total) = (contrast + 1.0, contrast - 1.0, positive + negative);
        if self.is_cone || positive.min(negative) <= 0.0 || sum.norm() <= ROUNDING {
            return None;
        }
        let root =
            |wave, b| first_root(wave, sum, b, (positive - negative) / total).map(|z| z / total);
        let exponent = match self.walls {
            // The even and the odd solutions are those of half the corner between two walls.
            None => [excess, -excess]
                .into_iter()
                .filter_map(|b| Some(2.0 * root(Wave::Sine, b)?))
                .min_by(|a, b| a.re.total_cmp(&b.re)),
            Some([Wall::Dirichlet, Wall::Dirichlet]) => root(Wave::Sine, excess),
            Some([Wall::Neumann, Wall::Neumann]) => root(Wave::Sine, -excess),
            Some([Wall::Dirichlet, Wall::Neumann]) => root(Wave::Cosine, -excess),
            Some([Wall::Neumann, Wall::Dirichlet]) => root(Wave::Cosine, excess),
            Some(_) => None,
        };
        if distance(contrast, self.critical_interval()) <= ROUNDING {
            // At the interval's end the root is a double one at zero, which Newton's method misses.
            let oscillation = exponent
                .filter(|root| root.re < 1e-6)
                .map_or(0.0, |root| root.im.abs());
            return Some(Complex64::new(0.0, oscillation));
        }
        exponent.map(|Complex64 { re, im }| match im.abs() {
            size if size <= ROUNDING * re => re.into(),
            size if contrast.im == 0.0 => Complex64::new(re, size),
            _ => Complex64::new(re, im),
        })
    }
}

/// |ln(κ/κ₀)| for the nearest κ₀ of an interval: the relative distance, where that is small.
pub(crate) fn distance(contrast: Complex64, [low, high]: [f64; 2]) -> f64 {
    (contrast / (-contrast.norm()).max(low).min(high))
        .ln()
        .norm()
}
