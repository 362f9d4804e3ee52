#![doc = include_str!("../README.md")]

mod angles;
mod emitter;
mod error;
mod medium;
mod poles;
mod quadrature;
mod stack;
mod transfer;
mod wave;

pub use emitter::{Emission, Rates};
pub use error::StackError;
pub use medium::{Medium, Polarization};
pub use num_complex::Complex64;
pub use quadrature::{Node, Rule};
pub use stack::{Layer, Side, Stack};
pub use wave::{Fields, Wave};
