//! The T-matrix: the outgoing spherical waves that each regular one gives.

mod blocks;
mod list;
mod matrix;

pub(crate) use list::t_matrices;
pub use matrix::{Multipole, TMatrix};
