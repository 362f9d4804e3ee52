//! The commands' pictures as data, which the Python package draws.

use super::{convergence, pictures, spectrum};
use crate::error::StudyError;
use crate::models::{ModeFields, Shown, Solved};
use crate::report::{Convergence, Sweep};
use signfem_plot::{Figure, Sketch};

/// A result that has a picture.
pub trait Sketched {
    /// That picture.
    fn sketch(&self) -> Result<Sketch, StudyError>;
}

fn sketch(figure: Figure) -> Result<Sketch, StudyError> {
    figure.sketch().map_err(StudyError::picture)
}

fn shown(field: &dyn Shown) -> Result<Sketch, StudyError> {
    pictures::rendered(field, sketch).map_err(StudyError::picture)?
}

impl Sketched for Solved {
    fn sketch(&self) -> Result<Sketch, StudyError> {
        self.field.prepare();
        let near = shown(&*self.field)?;
        (self.far_field.iter()).try_fold(near, |near, far| Ok(near.followed_by(shown(&**far)?)))
    }
}

impl Sketched for ModeFields {
    fn sketch(&self) -> Result<Sketch, StudyError> {
        shown(&*self.shapes)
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
