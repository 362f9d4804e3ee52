//! The corner element: the scaled boundary method, which is exact along the rays from a corner.

mod edge;
mod element;
mod exponent;
mod fan;
mod field;
mod hamiltonian;
mod interpolant;
mod linear;
mod outline;
mod place;
mod product;
mod rational;
mod rings;
mod sketch;

pub(crate) use element::{CornerElement, Sector, patched_cells};
pub use exponent::{Wedge, corner_exponent};
pub use field::CornerFields;
pub(crate) use field::{CornerField, Station, loss_shares};
pub(crate) use interpolant::{Blend, Interpolant, Weights};
pub(crate) use product::product;
pub(crate) use rings::{Rings, Table};
