//! A particle's first corrections in k. For a ball and a round wire they are those of Mie's series; another
//! shape has its own coupling, and is otherwise taken for a ball of like spread.

use crate::setup::cloud::{Cloud, Matrix};
use signfem_mesh::Point;
use signfem_mesh::vector::dot;
use signfem_space::Complex64;
use std::f64::consts::PI;

const EULER: f64 = 0.577_215_664_901_533;
/// Of k a √|ε|. Beyond it the field is shut out all but wholly.
const MOST_INNER_PHASE: f64 = 200.0;

pub(super) struct Particle<'a> {
    pub(super) cloud: &'a Cloud,
    /// Each region's ε over the host's.
    pub(super) contrasts: Vec<Complex64>,
    /// In the host.
    pub(super) wavenumber: f64,
    pub(super) dimension: usize,
}

/// What a field along one direction meets.
pub(super) struct Corrections {
    /// What the incident wave's phase leaves of a polarizability.
    pub(super) phase: f64,
    /// The magnetic polarizability of the eddy currents.
    pub(super) magnetic: Complex64,
    /// The quadrupole's response (ε − 1)/(2ε + d), and the radius that it has.
    pub(super) quadrupole: Complex64,
    pub(super) radius: f64,
}

impl Particle<'_> {
    pub(super) fn measure(&self) -> f64 {
        self.cloud.measures.iter().sum()
    }

    /// The imaginary part of Green's tensor at its source: the power that a unit moment radiates.
    pub(super) fn radiation(&self) -> f64 {
        match self.dimension {
            3 => self.wavenumber.powi(3) / (6.0 * PI),
            _ => self.wavenumber.powi(2) / 8.0,
        }
    }

    /// The retarded field of the `moment` p at the particle, times p.
    pub(super) fn self_coupling(&self, moment: [Complex64; 3]) -> Complex64 {
        let (k, coupling) = (self.wavenumber, &self.cloud.coupling);
        let logarithm = if self.dimension == 2 {
            -((0.5 * k).ln() + EULER) / (4.0 * PI)
        } else {
            0.0
        };
        let even = Complex64::new(k * k * logarithm, self.radiation());
        let field = |row: usize| {
            even * moment[row]
                + (0..3)
                    .map(|axis| k * k * coupling[row][axis] * moment[axis])
                    .sum::<Complex64>()
        };
        (0..3).map(|axis| moment[axis] * field(axis)).sum()
    }

    /// The square of the radius of a ball with the particle's mean spread.
    pub(super) fn spread(&self) -> f64 {
        let dimension = self.dimension as f64;
        (dimension + 2.0) / dimension
            * (0..3)
                .map(|axis| self.cloud.covariance[axis][axis])
                .sum::<f64>()
    }

    pub(super) fn corrections(&self, direction: Point) -> Corrections {
        let (k, dimension) = (self.wavenumber, self.dimension as f64);
        let along = (dimension + 2.0) * form(&self.cloud.covariance, direction);
        let across = (dimension * self.spread() - along) / (dimension - 1.0);
        // Eddy currents run round a section along the field, as they do in an ellipse.
        let eddy = k * k * 2.0 * along * across / (along + across);
        let (mut magnetic, mut quadrupole) = (Complex64::ZERO, Complex64::ZERO);
        for (&measure, &contrast) in
            (self.cloud.measures.iter().zip(&self.contrasts)).filter(|pair| *pair.0 > 0.0)
        {
            magnetic += measure
                * (shielding(contrast * eddy, self.dimension)
                    - shielding(eddy.into(), self.dimension));
            quadrupole +=
                measure / self.measure() * (contrast - 1.0) / (2.0 * contrast + dimension);
        }
        Corrections {
            phase: 1.0 / (1.0 + k * k * across / (dimension + 2.0)),
            radius: across.sqrt().min(radius_of(self.measure(), self.dimension)),
            magnetic,
            quadrupole,
        }
    }
}

fn form(matrix: &Matrix, vector: Point) -> f64 {
    dot(matrix.map(|row| dot(row, vector)), vector)
}

/// That of a ball or a disc.
pub(super) fn radius_of(measure: f64, dimension: usize) -> f64 {
    if dimension == 3 {
        (0.75 * measure / PI).cbrt()
    } else {
        (measure / PI).sqrt()
    }
}

/// The magnetic polarizability of a ball or a disc over its measure, from the `square` of the phase y within it:
/// 3 j₂(y)/2 j₀(y), or J₂(y)/J₀(y), by their continued fraction.
pub(super) fn shielding(square: Complex64, dimension: usize) -> Complex64 {
    let square = square * (MOST_INNER_PHASE.powi(2) / square.norm()).min(1.0);
    let (depth, dimension) = (12 + 2 * square.norm().sqrt() as usize, dimension as f64);
    let rest = (1..depth).rev().fold(Complex64::ZERO, |rest, n| {
        square / (2.0 * n as f64 + dimension - rest)
    });
    0.5 * dimension * rest / (dimension - rest)
}

/// How far a `value` is from its `corrected` one: the relative error, or beyond a factor of two that factor less one.
pub(super) fn error(value: f64, corrected: f64) -> f64 {
    match value / corrected {
        // There is nothing to be wrong about, as in the absorption of glass.
        _ if value == 0.0 && corrected == 0.0 => 0.0,
        ratio @ 0.5.. => (ratio - 1.0).abs(),
        ratio => ratio.abs().recip() - 1.0,
    }
}
