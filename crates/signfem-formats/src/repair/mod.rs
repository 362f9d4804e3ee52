//! What is mended in a mesh, and what is left but doubtful.

mod classes;
mod contacts;
mod loose_cells;
mod notice;
mod occupancy;
mod plane;
mod seams;
mod search;

pub(crate) use contacts::Contacts;
pub(crate) use loose_cells::{are_loose, first_at_each_place};
pub use notice::Repair;
pub(crate) use plane::flatten;
