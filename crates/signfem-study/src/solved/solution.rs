//! What a solve leaves behind.

use super::potential::Potential;
use crate::advice::accuracy::Outline;
use crate::report::{Report, Solve};
use crate::setup::domain::Domain;
use signfem_mesh::Mesh;

/// A solved problem.
#[non_exhaustive]
pub struct Solved {
    /// What `signfem solve` reports.
    pub report: Report<Solve>,
    pub(crate) domain: Domain,
    /// One for each harmonic.
    pub(crate) potentials: Vec<Potential>,
    /// Each cell's part of the estimate; their squares sum to its square.
    pub(crate) indicators: Vec<f64>,
    /// With a tolerance, each cell's part in the estimates that exceed it.
    pub(crate) marks: Vec<f64>,
    /// For each corner element, the part of the estimate that only a smaller patch lowers.
    pub(crate) neglected: Vec<f64>,
    /// The largest estimate, as far as refinement can lower it.
    pub(crate) worst: f64,
    pub(crate) outline: Outline,
}

impl Solved {
    /// The mesh that was solved on, in the numbering of the solve.
    pub fn mesh(&self) -> &Mesh {
        &self.domain.mesh
    }
}
