//! Points of space, and the mesh's own coordinates.

use signfem_mesh::vector::norm;
use signfem_mesh::{Mesh, Point};
use signfem_problem::{Located, ProblemError};

/// A point of space in the mesh's coordinates.
pub(crate) fn in_mesh(mesh: &Mesh, [x, y, z]: Point) -> Point {
    if mesh.is_revolved() {
        [norm([x, y, 0.0]), z, 0.0]
    } else {
        [x, y, z]
    }
}

/// A point or vector of the file, which must suit the mesh. In 2D a third component may be zero.
pub(crate) fn in_space(given: &Located<Vec<f64>>, mesh: &Mesh) -> Result<Point, ProblemError> {
    match (&given[..], mesh.space_dimension()) {
        (&[x, y] | &[x, y, 0.0], 2) => Ok([x, y, 0.0]),
        (&[x, y, z], 3) => Ok([x, y, z]),
        (_, dimension) => Err(given.origin.error(format!(
            "the mesh is {dimension}D, so this needs {dimension} numbers"
        ))),
    }
}
