//! `L D Lᵀ` and `L D Uᵀ` for indefinite matrices, real or complex, with transposes and no conjugates.
//!
//! A front's columns are cut into *strips*, and pivots are sought within a strip's square. So the structure
//! does not depend on the values. A matrix has one *side* if it is symmetric, its lower triangle; or else two,
//! the second being the lower triangle of its transpose.

mod number;
mod numeric;
mod square;
mod strips;
mod structure;
mod substitution;
mod update;

pub(crate) use structure::{Structure, Triangles};
