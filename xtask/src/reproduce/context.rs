//! What all figures share.

use std::path::Path;

use anyhow::Result;
use signfem_mesh::Mesh;

use super::cases::Case;
use super::page::Page;
use crate::process::output;
use crate::signfem::Signfem;

pub struct Reproduction {
    pub signfem: Signfem,
    pub most_unknowns: f64,
    pub page: Page,
}

impl Reproduction {
    /// The mesh that a problem file gives at this size.
    pub fn mesh(&self, file: &Path, size: f64) -> Result<Mesh> {
        let folder = tempfile::tempdir()?;
        let mut command = self.signfem.command("mesh", file);
        output(
            command
                .arg(format!("--size={size}"))
                .arg("--out")
                .arg(folder.path()),
        )?;
        let name = Path::new(file.file_name().unwrap_or_default()).with_extension("msh");
        Ok(signfem_formats::read(folder.path().join(name))?.into_mesh())
    }

    /// A case's mesh of about so many vertices, with the two sides as its regions.
    pub fn mesh_by_sign(&self, case: &Case, vertices: f64) -> Result<Mesh> {
        let mesh = self.mesh(&case.file(), case.size(vertices))?;
        let is_negative = |cell| mesh.region_names()[mesh.region(cell)] == case.negative_region;
        let sides = (0..mesh.cell_count())
            .map(|cell| is_negative(cell).into())
            .collect();
        Ok(mesh.with_regions(vec!["ε = 1".to_owned(), "ε = κ".to_owned()], sides)?)
    }
}
