#![doc = include_str!("../README.md")]

mod discrete;
mod error;
mod geometry;
mod maxwell;
mod modes;
mod outputs;
mod problem;
mod solution;
mod solving;
mod warning;

pub use error::MaxwellError;
pub use maxwell::Maxwell;
pub use modes::Mode;
pub use outputs::{CrossSections, Decay, Outputs, Probe};
pub use problem::{Body, Conditions, Light, Materials};
pub use signfem_layers::{Complex64, Fields, Layer, Medium, Polarization, Side, Stack, StackError};
pub use signfem_solvers::{Context, Observer};
pub use solution::{Effort, Solution, Sweep};
pub use warning::Warning;
