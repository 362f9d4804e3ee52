//! Spaces in which each degree adds functions to those of the degree before.
//!
//! A function belongs to a vertex, an edge or a face, and is a product of barycentric coordinates and
//! Jacobi polynomials. It takes that entity's vertices in the order of their numbers, so neighbours
//! agree on it with no signs. A cell's functions depend only on its [`Orientation`](signfem_mesh::Orientation),
//! and can be tabulated once for each.
//!
//! | Degree p | On a vertex | On an edge | On a face |
//! |---|---|---|---|
//! | [`H1`] | 1 | p − 1 | (p − 1)(p − 2)/2 |
//! | [`HCurl`] | | p | p (p − 1) |
//!
//! Unknowns are numbered by vertices, edges and faces, and within each by rising degree.

mod curl;
mod h1;
mod jet;
mod space;

pub use curl::{Curl, HCurl};
pub use h1::{Continuous, H1};
pub use space::{Family, Hierarchic};
