//! A mesh alone as a VTK file.

use signfem_mesh::Mesh;
use signfem_space::Space;
use signfem_vtk::Grid;
use std::io::{self, Write};

pub(crate) fn is_curved(mesh: &Mesh) -> bool {
    (0..mesh.cell_count()).any(|cell| mesh.is_curved(cell))
}

pub(crate) fn vtu(mesh: &Mesh, file: &mut dyn Write) -> io::Result<()> {
    let degree = if is_curved(mesh) { 2 } else { 1 };
    Grid::new(&Space::lagrange(mesh, degree).map_err(io::Error::other)?).write(file)
}
