//! The potentials as a model's field.

use super::potential::Potentials;
use super::section::Section;
use super::{grid, points, solid_grid};
use crate::models::{Field, Reading, Shown};
use signfem_mesh::{Locator, Mesh, MeshError, Point};
use signfem_plot::Figure;
use std::io::{self, Write};

pub(crate) struct ScalarField {
    pub(crate) potentials: Potentials,
    /// Each cell's part of the estimate; their squares sum to its square.
    pub(crate) indicators: Vec<f64>,
    /// Whether it is a wave, which is shown far from the particle too, and whose gradient is not −E.
    pub(crate) radiates: bool,
    pub(crate) figure: for<'a> fn(&'a Potentials, &'a Section<'a>) -> Figure<'a>,
}

impl Shown for ScalarField {
    fn write(&self, file: &mut dyn Write) -> io::Result<()> {
        if self.mesh().is_revolved() {
            return solid_grid::write(&self.potentials, &self.indicators, file);
        }
        let problem = &self.potentials.problem;
        let has_strength = !self.radiates && (problem.is_open() || problem.periodic.is_some());
        grid::write(&self.potentials, &self.indicators, has_strength, file)
    }

    fn draw(&self, take: &mut dyn FnMut(Figure)) -> Result<(), MeshError> {
        let Potentials {
            problem, orders, ..
        } = &self.potentials;
        let section = Section::new(problem, self.mesh(), &orders[0].harmonic, !self.radiates)?;
        take((self.figure)(&self.potentials, &section));
        Ok(())
    }
}

impl Field for ScalarField {
    fn mesh(&self) -> &Mesh {
        self.potentials.mesh()
    }

    fn is_real(&self) -> bool {
        self.potentials.parts().len() == 1
    }

    fn prepare(&self) {
        self.potentials.spaces();
    }

    fn read(&self, locator: &Locator, points: &[Point], visit: &mut dyn FnMut(usize, Reading)) {
        points::read(&self.potentials, locator, points, visit);
    }
}
