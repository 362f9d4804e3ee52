#![doc = include_str!("../README.md")]

mod assembler;
mod coefficient;
mod error;
mod field;
mod integration;
mod norms;
mod pattern;
mod residual;
mod residual_rows;
mod rules;
mod sample;
mod scatter;
mod singular;
mod system;
mod terms;

pub use assembler::Assembler;
pub use coefficient::{Coefficient, Tensor};
pub use error::AssemblyError;
pub use field::Field;
pub use integration::Integration;
pub use ndarray;
pub use norms::{ErrorNorms, ErrorSums, Exact, error_norms};
pub use residual::{Indicators, Residuals};
pub use residual_rows::ResidualRows;
pub use sample::Sample;
pub use scatter::Scatter;
pub use sprs;
pub use system::{LinearSystem, System};
pub use terms::{add_lifting, facet_mass, load, mass, stiffness};
