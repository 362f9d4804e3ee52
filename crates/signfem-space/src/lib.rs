#![doc = include_str!("../README.md")]

mod element;
mod frame;
pub mod hierarchic;
mod nodes;
mod numbering;
mod quadrature;
mod scalar;
mod seams;
mod space;
mod unknowns;

pub use element::{Element, MAX_DEGREE, Table};
pub use frame::Frame;
pub use num_complex::Complex64;
pub use numbering::{Numbering, Role};
pub use quadrature::Quadrature;
pub use scalar::Scalar;
pub use space::{Space, SpaceError};
pub use unknowns::{CellUnknowns, Unknowns};
