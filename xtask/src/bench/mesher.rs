//! The programs that can make the mesh files.

use std::f64::consts::PI;

use super::case::{Case, Problem};
use super::python::{GMSH, Python};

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
