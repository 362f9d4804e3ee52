//! The loops around a model, each written once: over azimuthal orders, over meshes, and a sweep's rounds.

pub(crate) mod adaptive;
pub(crate) mod orders;
pub(crate) mod rounds;
mod solved;

pub use solved::{Sampler, Solved};
