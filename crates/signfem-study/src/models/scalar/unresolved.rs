//! What the cells at a corner without an element hide from the residuals.
//!
//! Of a field like `r^λ` they miss the energy `ρ²/Re λ`. A stationary output's error then goes like `h^(2λ)/λ`,
//! and with loss the phase of that is the part which reaches the absorption.

use crate::setup::domain::Domain;
use signfem_analysis::Singularities;
use signfem_assembly::Coefficient;
use signfem_mesh::vector::distance;
use signfem_problem::{Problem, ProblemError, Region};
use signfem_space::Complex64;

/// Below this exponent, no mesh that digits can hold has most of the corner's energy.
const LEAST_EXPONENT: f64 = 0.01;

/// The exponent at a slit, the least that one material has. A probe's estimate holds down to there.
const SLIT: f64 = 0.5;
/// Stands for the relative error of what is zero.
pub(crate) const MOST: f64 = 1e3;

/// Factors on the errors that the residuals give.
#[derive(Clone, Copy)]
pub(crate) struct Unresolved {
    /// For a stationary output.
    gain: f64,
    /// For its imaginary part.
    pub(crate) imaginary: f64,
    /// For a probe.
    probe: f64,
}

impl Unresolved {
    /// As if all residuals lay at the worst corner, which on a mesh that is not graded they do.
    pub(super) fn new(
        singularities: &Singularities,
        coefficient: impl Fn(&Region) -> Result<Coefficient<Complex64>, ProblemError>,
        problem: &Problem,
        domain: &Domain,
        degree: usize,
    ) -> Result<Self, ProblemError> {
        let mesh = &domain.mesh;
        let coefficients: Vec<_> = (problem.regions.iter())
            .map(coefficient)
            .collect::<Result<_, _>>()?;
        let epsilon = |region: usize, point| coefficients[region].at(point).mean(mesh.dimension());
        let corners = singularities.singular(epsilon, &domain.corners());
        let mut factors = Self {
            gain: 1.0,
            imaginary: 0.0,
            probe: 1.0,
        };
        if corners.is_empty() {
            return Ok(factors);
        }
        // The nodes of a cell resolve about its size over the degree's square.
        let [low, high] = mesh.bounding_box();
        let finest = (0..mesh.cell_count()).fold(f64::INFINITY, |finest, cell| {
            finest.min(mesh.diameter(cell))
        });
        let depth = (distance(low, high) * (degree * degree) as f64 / finest).ln();
        for corner in corners {
            let exponent = corner.exponent;
            let gain = exponent.re.max(LEAST_EXPONENT).recip();
            let phase = exponent.im.abs() * (2.0 * depth + exponent.norm().recip());
            factors.gain = factors.gain.max(gain);
            if !problem.is_real() {
                factors.imaginary = factors.imaginary.max(gain * phase.min(1.0));
            }
            // Where ε changes sign, the solves that sample a probe's error amplify it as much themselves.
            if !corner.changes_sign {
                factors.probe = factors.probe.max(SLIT * gain);
            }
        }
        Ok(factors)
    }

    /// A stationary output's estimate, from that of its residuals.
    pub(crate) fn raised(self, estimate: f64) -> f64 {
        (self.gain * estimate).min(MOST)
    }

    /// The same of a probe.
    pub(crate) fn raised_at_probe(self, estimate: f64) -> f64 {
        (self.probe * estimate).min(MOST)
    }
}

/// An `error` over an absorption. Without any, there is no error either.
pub(crate) fn relative(error: f64, absorption: f64) -> f64 {
    if absorption == 0.0 {
        0.0
    } else {
        (error / absorption.abs()).min(MOST)
    }
}
