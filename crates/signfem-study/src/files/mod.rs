//! What the commands write.

pub(crate) mod convergence;
mod destination;
pub(crate) mod mesh;
pub(crate) mod pictures;
mod sketches;
pub(crate) mod spectrum;
pub(crate) mod table;
pub(crate) mod tmatrix;

pub(crate) use destination::{Destination, Job};
pub use sketches::Sketched;
