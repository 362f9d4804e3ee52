//! What is mended in a mesh, and what is left but doubtful.

mod contacts;
mod notice;
mod occupancy;
mod plane;
mod seams;
mod search;

pub(crate) use contacts::Contacts;
pub use notice::Repair;
pub(crate) use plane::flatten;
