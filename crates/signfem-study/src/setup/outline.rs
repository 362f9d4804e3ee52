//! The errors that no refinement lowers: a mesh file's own outline, and a loss that was dropped.

use super::domain::Domain;
use super::gaps;
use crate::outputs::{Estimate, LARGE};
use crate::warning::Warning;
use signfem_analysis::{Interface, Wall};
use signfem_problem::Problem;

/// How far a mesh file's facets miss the curves that they stand for.
#[derive(Clone, Copy, Default)]
pub(crate) struct Outline {
    /// The largest part of a region's measure,
    measure: f64,
    /// and of a gap's width.
    gap: f64,
}

impl Outline {
    /// Only a particle's or a lattice's outline counts: other problems are about the mesh as it is.
    pub(crate) fn of(problem: &Problem, domain: &Domain) -> Self {
        let mesh = &domain.unrefined.as_deref().unwrap_or(domain).mesh;
        if !(problem.is_open() || mesh.is_periodic()) || mesh.has_exact_outline() {
            return Self::default();
        }
        let measures = mesh.region_measures();
        let outlines = Vec::from_iter(
            (0..measures.len())
                .map(|region| Interface::new(mesh, |other| other == region, |_| Wall::Neumann)),
        );
        let parts = (outlines.iter().zip(measures))
            .map(|(outline, measure)| outline.missed_measure() / measure);
        let change = |outline: &Interface| gaps::largest_change(outline.missed_by_facet());
        Self {
            measure: parts.fold(0.0, f64::max),
            gap: outlines.iter().map(change).fold(0.0, f64::max),
        }
    }

    /// The errors in outputs that a small relative change of shape or of ε changes `sensitivity` times as much,
    /// where this part of the host's ε was `dropped`. A gap's resonance goes with the root of its width.
    pub(crate) fn error(self, sensitivity: f64, dropped: f64) -> OutlineError {
        OutlineError {
            facets: (self.measure * (0.5 * sensitivity).max(1.5))
                .max(self.gap * 0.5 * sensitivity.max(1.0)),
            host: dropped * 2.0 * sensitivity.max(1.0),
        }
    }
}

/// Relative errors.
#[derive(Clone, Copy)]
pub(crate) struct OutlineError {
    facets: f64,
    host: f64,
}

impl OutlineError {
    pub(crate) fn added_to(self, reducible: f64) -> Estimate {
        Estimate {
            total: reducible + self.facets + self.host,
            reducible,
        }
    }

    pub(crate) fn warnings(self, problem: &Problem) -> impl Iterator<Item = Warning> + use<> {
        let matters = |error: f64| error > 0.5 * problem.solver.tolerance.unwrap_or(LARGE);
        let facets = matters(self.facets).then_some(Warning::Facets(self.facets));
        facets
            .into_iter()
            .chain(matters(self.host).then_some(Warning::DroppedLoss(self.host)))
    }
}
