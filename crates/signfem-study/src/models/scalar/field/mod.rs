//! A scalar solution in space: at points, in a VTK file and in a picture.

mod band;
mod grid;
mod points;
mod potential;
mod section;
mod shown;
mod solid_grid;

pub(crate) use band::band;
pub(crate) use potential::{Potential, Potentials, plus, strength};
pub(crate) use section::Section;
pub(super) use shown::ScalarField;
pub(crate) use solid_grid::revolved_grid;
