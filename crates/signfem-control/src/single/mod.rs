//! One solve with its outputs, which are measured on the mesh.

mod estimated;
mod induced;
mod lattice;
mod sampling;
mod solves;

pub use estimated::Estimated;
pub(crate) use induced::response;
pub(crate) use solves::solve_with_estimates;
