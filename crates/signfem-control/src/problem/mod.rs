//! The statement of a transmission problem.

mod condition;
mod draft;
mod material;
mod medium;
mod patch;
mod reaction;
mod side;
mod statement;
mod surroundings;
mod wave;

pub use condition::Condition;
pub(crate) use condition::Kind;
pub(crate) use draft::Draft;
pub use material::Material;
pub(crate) use medium::{Medium, ROUNDING, magnitude, side_magnitudes, survey, unit};
pub use patch::Patch;
pub(crate) use patch::polar;
pub(crate) use reaction::Reaction;
pub use side::Side;
pub(crate) use statement::{NO_LATTICE, Problem};
pub(crate) use surroundings::{Excitation, Surroundings};
pub use wave::{Light, Polarization, Wave};
