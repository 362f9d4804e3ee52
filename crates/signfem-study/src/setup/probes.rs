//! The points at which the solution is reported.

use super::coordinates::{in_mesh, in_space};
use crate::digits::place;
use rayon::prelude::*;
use signfem_mesh::{Mesh, Point};
use signfem_problem::{Located, Problem, ProblemError};

/// The probes, each known to lie in the mesh; for solids, as points of space.
pub(crate) fn points(problem: &Problem, mesh: &Mesh) -> Result<Vec<Point>, ProblemError> {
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
        mesh.locate(in_mesh(mesh, point)).map(|_| point).ok_or_else(|| {
            let [low, high] = mesh.bounding_box().map(|corner| place(&corner[..mesh.dimension()]));
            let probe_place = place(probe);
            probe.origin.error(format!(
                "the probe {probe_place} is outside the domain, whose bounding box runs from {low} to {high}"
            ))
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
