#![doc = include_str!("../README.md")]

mod element;
mod frame;
mod nodes;
mod numbering;
mod quadrature;
mod scalar;
mod seams;
mod space;

pub use element::{Element, MAX_DEGREE, Table};
pub use frame::Frame;
pub use num_complex::Complex64;
pub use numbering::{Numbering, Role};
pub use quadrature::Quadrature;
pub use scalar::Scalar;
pub use space::{Space, SpaceError};
