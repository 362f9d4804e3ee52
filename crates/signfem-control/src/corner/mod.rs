//! The corner element: the scaled boundary method, which is exact along the rays from a corner.

mod edge;
mod element;
mod exponent;
mod fan;
mod field;
mod outline;

pub(crate) use element::{CornerElement, patched_cells};
pub use exponent::{Wedge, corner_exponent};
pub use field::CornerFields;
pub(crate) use field::{CornerField, Station};
