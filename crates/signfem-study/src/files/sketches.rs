//! The commands' pictures as data, which the Python package draws.

use super::{convergence, far_field, pictures, spectrum};
use crate::error::StudyError;
use crate::models::ModeFields;
use crate::report::{Convergence, Sweep};
use crate::solving::Solved;
use signfem_plot::{Figure, Sketch};

/// A result that has a picture.
pub trait Sketched {
    /// That picture.
    fn sketch(&self) -> Result<Sketch, StudyError>;
}

fn sketch(figure: Figure) -> Result<Sketch, StudyError> {
    figure.sketch().map_err(StudyError::picture)
}

impl Sketched for Solved {
    fn sketch(&self) -> Result<Sketch, StudyError> {
        self.field.prepare();
        let draw = |figure: Figure| match self.report.scattered {
            Some(_) => sketch(figure.panel(far_field::chart(&self.report))),
            None => sketch(figure),
        };
        pictures::rendered(&*self.field, draw).map_err(StudyError::picture)?
    }
}

impl Sketched for ModeFields {
    fn sketch(&self) -> Result<Sketch, StudyError> {
        pictures::rendered(&*self.shapes, sketch).map_err(StudyError::picture)?
    }
}

impl Sketched for Sweep {
    fn sketch(&self) -> Result<Sketch, StudyError> {
        sketch(spectrum::figure(self))
    }
}

impl Sketched for Convergence {
    fn sketch(&self) -> Result<Sketch, StudyError> {
        sketch(convergence::figure(self))
    }
}
