//! The error that a mesh file's own outline adds.

use super::domain::Domain;
use crate::outputs::{Estimate, LARGE};
use crate::warning::Warning;
use signfem_analysis::{Interface, Wall};
use signfem_problem::Problem;

/// The largest part of a region's measure by which a mesh file's facets miss the curves that they stand for.
#[derive(Clone, Copy)]
pub(crate) struct Outline(f64);

impl Outline {
    /// Only a particle's or a lattice's outline counts: other problems are about the mesh as it is.
    pub(crate) fn of(problem: &Problem, domain: &Domain) -> Self {
        let mesh = &domain.unrefined.as_deref().unwrap_or(domain).mesh;
        if !(problem.is_open() || mesh.is_periodic()) || mesh.has_exact_outline() {
            return Self(0.0);
        }
        let missed = |(region, measure): (usize, f64)| {
            Interface::new(mesh, |other| other == region, |_| Wall::Neumann).missed_measure()
                / measure
        };
        Self(
            mesh.region_measures()
                .into_iter()
                .enumerate()
                .map(missed)
                .fold(0.0, f64::max),
        )
    }

    /// Its error in outputs that a small relative change of shape changes `sensitivity` times as much.
    pub(crate) fn error(self, sensitivity: f64) -> OutlineError {
        OutlineError(self.0 * (0.5 * sensitivity).max(1.5))
    }
}

/// A relative error that no refinement lowers.
#[derive(Clone, Copy)]
pub(crate) struct OutlineError(f64);

impl OutlineError {
    pub(crate) fn added_to(self, reducible: f64) -> Estimate {
        Estimate {
            total: reducible + self.0,
            reducible,
        }
    }

    pub(crate) fn warning(self, problem: &Problem) -> Option<Warning> {
        (self.0 > 0.5 * problem.solver.tolerance.unwrap_or(LARGE))
            .then_some(Warning::Facets(self.0))
    }
}
