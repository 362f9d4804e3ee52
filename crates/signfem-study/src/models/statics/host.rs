//! Doubts about the medium that reaches to infinity.

use crate::setup::open_domain::OpenDomain;
use crate::warning::Warning;
use signfem_problem::{MeshSource, Problem};

pub(super) fn warnings(open: &OpenDomain, problem: &Problem) -> Vec<Warning> {
    let host = &problem.regions[open.hosts[0]];
    let is_particle = problem.host.is_none()
        && (problem.is_revolved() || (open.reach == 0.0 && open.below.is_empty()));
    let varies = (host.epsilon.entries().iter()).any(|entry| entry.constant().is_none());
    let mut others = open.hosts.iter().map(|&region| &problem.regions[region]);
    let warnings = [
        (!open.inner.is_empty()).then_some(Warning::HoleWall),
        is_particle.then(|| Warning::TakenForHost {
            region: host.name.to_string(),
            is_in_file: matches!(*problem.geometry.source, MeshSource::File(_)),
        }),
        varies.then(|| Warning::VaryingHost(host.name.to_string())),
        (others.find(|other| other.epsilon != host.epsilon))
            .map(|other| Warning::TwoHosts(host.name.to_string(), other.name.to_string())),
    ];
    warnings.into_iter().flatten().collect()
}
