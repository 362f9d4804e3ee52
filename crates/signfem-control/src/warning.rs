//! Reasons to doubt an answer.

use std::fmt;

/// A reason to doubt a solution.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Warning {
    /// The contrast lies this near a resonance of the geometry, relative to its size.
    NearResonance(f64),
    /// Galerkin's method is this near a resonance that only the mesh has.
    UnstableMesh(f64),
    /// The Neumann data miss the source by this fraction, which was taken off the source.
    NearlyIncompatible(f64),
    /// The direct solver was asked for, but does not cover this problem.
    Iterated,
    /// No point sees all of the open boundary, so the space beyond it is filled only roughly.
    NotStarShaped,
    /// A particle lies so near the open boundary that the field beyond it is not resolved.
    NearOpenBoundary,
    /// Multigrid was given up after so many iterations.
    Stalled(usize),
    /// The reaction lies this near an eigenvalue of the closed domain, relative to its size.
    NearEigenvalue(f64),
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let percent = |fraction: f64| {
            if fraction < 1e-4 {
                "0.01%".to_owned()
            } else {
                format!("{:.2}%", 100.0 * fraction)
            }
        };
        match *self {
            Self::NearResonance(distance) => write!(
                formatter,
                "the contrast is within about {} of a resonance of this geometry (they crowd towards −1): the solution \
                 is sensitive to the data and the mesh, and the estimate may be too low. Compare two meshes, or add loss",
                percent(distance)
            ),
            Self::NearEigenvalue(distance) => write!(
                formatter,
                "the reaction is within about {} of an eigenvalue of this domain, where it resonates: the solution is \
                 sensitive to the data and the mesh, and the estimate may be too low. Compare two meshes, or add loss",
                percent(distance)
            ),
            Self::UnstableMesh(distance) => write!(
                formatter,
                "the contrast is within about {} of a spurious resonance of this mesh, where Galerkin's method is \
                 unstable: use the default method",
                percent(distance)
            ),
            Self::NearlyIncompatible(fraction) => write!(
                formatter,
                "the Neumann data and the source miss their balance by {}; the difference was taken off the source",
                percent(fraction)
            ),
            Self::NotStarShaped => formatter.write_str(
                "the outer boundary is not star-shaped, so the open domain beyond it is only approximate, and the \
                 estimate leaves that out: make the host convex",
            ),
            Self::NearOpenBoundary => formatter.write_str(
                "the particle all but touches the outer boundary, so the open domain beyond it is only approximate, \
                 and the estimate leaves that out: widen the host",
            ),
            Self::Stalled(iterations) => write!(
                formatter,
                "multigrid stalled after {iterations} iterations, as it does near κ = −1 or a resonance with little loss, \
                 and at high orders: this answer is not the solution. Add loss, or use the solver `direct` with enough memory"
            ),
            Self::Iterated => formatter.write_str(
                "the problem was solved by iteration: the direct solver needs each region's epsilon to have one \
                 complex phase, and a Robin alpha to share it",
            ),
        }
    }
}
