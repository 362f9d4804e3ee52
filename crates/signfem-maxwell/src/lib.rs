#![doc = include_str!("../README.md")]

mod discrete;
mod error;
mod geometry;
mod maxwell;
mod modes;
mod outputs;
mod points;
mod problem;
mod solution;
mod solving;
mod tmatrix;
mod warning;

pub use discrete::{Charge, Field};
pub use error::MaxwellError;
pub use geometry::Section;
pub use maxwell::Maxwell;
pub use modes::Mode;
pub use outputs::{CrossSections, Decay, Electron, Largest, Outputs, Probe, Surface};
pub use problem::{Body, Conditions, Light, Materials};
pub use signfem_layers::{
    Complex64, Emission, Fields, Layer, Medium, Polarization, Rates, Side, Stack, StackError,
};
pub use signfem_solvers::{Context, Observer};
pub use solution::{Effort, Solution, Sweep};
pub use tmatrix::{Multipole, TMatrix};
pub use warning::Warning;
