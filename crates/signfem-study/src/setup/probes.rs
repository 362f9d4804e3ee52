//! The points at which the solution is reported.

use super::coordinates::{in_mesh, in_space};
use super::sides::Sides;
use crate::digits::place;
use rayon::prelude::*;
use signfem_mesh::{Mesh, Point};
use signfem_problem::{Located, Problem, ProblemError};

pub(crate) struct Probe {
    /// In space.
    pub(crate) point: Point,
    /// Where the mesh is read.
    pub(crate) place: Point,
    /// On an interface, the region that it reads.
    pub(crate) side: Option<usize>,
}

/// The probes, each known to lie in the mesh.
pub(crate) fn all(problem: &Problem, mesh: &Mesh) -> Result<Vec<Probe>, ProblemError> {
    let sides = Sides::default();
    let inside = |probe: &Located<Vec<f64>>| {
        let point = in_space(probe, mesh)?;
        if problem
            .emitter
            .as_ref()
            .is_some_and(|emitter| emitter.position == point)
        {
            return Err(probe
                .origin
                .error("this probe lies on the emitter, where the field is infinite"));
        }
        let at = in_mesh(mesh, point);
        let (cell, weights) = mesh.locate(at).ok_or_else(|| {
            let [low, high] = mesh.bounding_box().map(|corner| place(&corner[..mesh.dimension()]));
            let probe_place = place(probe);
            probe.origin.error(format!(
                "the probe {probe_place} is outside the domain, whose bounding box runs from {low} to {high}"
            ))
        })?;
        let chosen = (sides.may_part(mesh, cell, weights))
            .then(|| sides.choose(problem, mesh, at, |beside| Some(mesh.locate(beside)?.0)))
            .flatten();
        Ok(Probe {
            point,
            place: chosen.map_or(at, |chosen| chosen.0),
            side: chosen.map(|chosen| chosen.1),
        })
    };
    problem
        .probes
        .par_iter()
        .map(inside)
        .collect::<Vec<_>>()
        .into_iter()
        .collect()
}
