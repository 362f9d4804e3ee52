//! Mesh files of a given number of unknowns, kept from run to run.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use super::Bench;
use super::case::{Case, Problem};
use super::mesher::Mesher;
use super::python::GMSH;
use crate::process::output;

impl Bench<'_> {
    /// An ASCII MSH 4.1 file.
    pub fn mesh_file(&self, case: &Case) -> Result<PathBuf> {
        let geometry = case.problem.geometry();
        let name = geometry.name();
        let mesher = if case.has_own_mesh {
            Mesher::Signfem
        } else {
            self.mesher
        };
        let size = format!("{:.5}", mesher.size(case, self.settings.scale));
        let file = self.folder.join(format!("{name}-{size}-{:?}.msh", mesher));
        if file.exists() {
            return Ok(file);
        }
        ensure!(
            geometry != Problem::Spheroid || mesher == Mesher::Gmsh,
            "only Gmsh can mesh the spheroid"
        );
        eprintln!("  meshing {}", file.display());
        // Made aside, so that an interruption leaves no half of a mesh to be reused.
        let aside = self.folder.join("meshing");
        std::fs::create_dir_all(&aside)?;
        let made = aside.join(format!("{name}.msh"));
        match mesher {
            Mesher::Gmsh => {
                let mut command = self.python.script("meshing.py", &[GMSH])?;
                output(command.args([name, &size]).arg(&made))?
            }
            Mesher::Signfem => {
                let mut command = self.signfem.command("mesh", &geometry.file());
                output(command.args(["--size", &size, "--out"]).arg(&aside))?
            }
        };
        std::fs::rename(&made, &file)
            .with_context(|| format!("{} was not made", made.display()))?;
        std::fs::remove_dir_all(aside)?;
        Ok(file)
    }
}
