//! Mesh files of a given number of unknowns, kept from run to run.

use std::f64::consts::PI;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use super::Bench;
use super::case::{Case, Problem};
use super::python::{GMSH, Python};
use crate::process::output;

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Mesher {
    Gmsh,
    Signfem,
}

impl Mesher {
    /// Gmsh if it runs: its meshes owe nothing to signfem, and are unstructured in 3D too.
    pub fn available(python: &Python) -> Self {
        match python.require(&[GMSH]) {
            Ok(_) => Self::Gmsh,
            Err(error) => {
                eprintln!("Gmsh cannot be set up, so signfem makes the meshes: {error:#}");
                Self::Signfem
            }
        }
    }

    /// The edge length that gives about so many unknowns.
    pub fn size(self, case: &Case, scale: f64) -> f64 {
        let triangular = 2.0 / 3.0_f64.sqrt();
        // The inner vertices at size 1: the domain's measure times their density.
        let (vertices, dimension) = match (case.problem.geometry(), self) {
            (Problem::Disc, _) => (4.0 * PI * triangular, 2.0),
            (Problem::Spheroid, _) => (14.1, 3.0),
            (_, Self::Gmsh) => (8.0 * 0.57, 3.0),
            (_, Self::Signfem) => (8.0 * 0.95 * triangular, 3.0),
        };
        f64::from(case.order) * (vertices / (scale * case.unknowns)).powf(1.0 / dimension)
    }
}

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
        let size = format!("{:.5}", mesher.size(case, self.options.scale));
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
