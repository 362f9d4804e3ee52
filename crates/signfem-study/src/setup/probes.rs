//! The points at which the solution is reported.

use crate::report::place;
use rayon::prelude::*;
use signfem_mesh::{Mesh, Point};
use signfem_problem::{Located, Problem, ProblemError};

/// A point or vector of the file, which must suit the mesh. In 2D a third component may be zero.
pub(crate) fn in_space(given: &Located<Vec<f64>>, mesh: &Mesh) -> Result<Point, ProblemError> {
    match (&given[..], mesh.dimension()) {
        (&[x, y] | &[x, y, 0.0], 2) => Ok([x, y, 0.0]),
        (&[x, y, z], 3) => Ok([x, y, z]),
        (_, dimension) => Err(given.origin.error(format!(
            "the mesh is {dimension}D, so this needs {dimension} numbers"
        ))),
    }
}

/// The probes, each known to lie in the mesh.
pub(crate) fn points(problem: &Problem, mesh: &Mesh) -> Result<Vec<Point>, ProblemError> {
    let inside = |probe: &Located<Vec<f64>>| {
        let point = in_space(probe, mesh)?;
        mesh.locate(point).map(|_| point).ok_or_else(|| {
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
