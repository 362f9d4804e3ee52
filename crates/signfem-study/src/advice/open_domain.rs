//! Doubts about the boundary that stands for infinity.

use crate::report::rounded;
use crate::setup::boundary::middle;
use crate::setup::open_domain::{OpenDomain, corners};
use signfem_mesh::Mesh;
use signfem_mesh::vector::distance;
use signfem_problem::Problem;

/// How far from a circle the boundary may be, relative to its radius. An inscribed 12-gon passes.
const ROUNDNESS: f64 = 0.04;
/// The boundary condition is exact for the dipole; the next multipoles grow like a power of this
/// ratio of the particle's reach to the boundary's radius.
const LARGEST_REACH: f64 = 0.501;

pub(crate) fn warnings(open: Option<&OpenDomain>, problem: &Problem, mesh: &Mesh) -> Vec<String> {
    let Some(open) = open else {
        return Vec::new();
    };
    let round = if mesh.dimension() == 2 {
        "circle"
    } else {
        "sphere"
    };
    let middles = open.outer.iter().map(|&facet| middle(mesh, facet));
    let is_off = |point| (distance(point, open.center) / open.radius - 1.0).abs() > ROUNDNESS;
    let mut warnings = Vec::new();
    if corners(mesh, &open.outer).chain(middles).any(is_off) {
        warnings.push(format!(
            "the outer boundary is not a {round}, so the condition that stands for an open domain \
                 is only approximate; make it one, or move it outwards until the answer settles"
        ));
    }
    if open.reach > LARGEST_REACH * open.radius {
        warnings.push(format!(
            "the outer boundary is close to the particle, which reaches {} from its centre; \
                 give it a radius of {} or more",
            rounded(open.reach),
            rounded(4.0 * open.reach),
        ));
    }
    if !open.inner.is_empty() {
        warnings.push(
            "no flux crosses the wall of a hole, and the polarizability leaves holes out; \
                 for a cavity, use a region with its own epsilon"
                .into(),
        );
    }
    let host = &problem.regions[open.hosts[0]];
    let mut others = open.hosts.iter().map(|&region| &problem.regions[region]);
    if let Some(other) = others.find(|other| other.epsilon != host.epsilon) {
        warnings.push(format!(
            "regions `{}` and `{}` both reach the outer boundary, but the applied field and the \
                 polarizability assume one host",
            *host.name, *other.name,
        ));
    }
    warnings
}
