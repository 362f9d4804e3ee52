#![doc = include_str!("../README.md")]

mod budget;
mod conductor;
mod corner;
mod discrete;
mod error;
mod estimate;
mod method;
mod modes;
mod options;
mod outputs;
mod problem;
mod reduction;
mod single;
mod solution;
mod stability;
mod sweep;
mod transmission;
mod warning;

pub use corner::{CornerFields, Wedge, corner_exponent};
pub use discrete::Background;
pub use error::{ControlError, Flaw, Quantity};
pub use estimate::{Estimate, Estimates, Marking};
pub use method::Statistics;
pub use modes::{Mode, Resonances};
pub use num_complex::Complex64;
pub use options::{Backend, Method, Observer, Options, Solver};
pub use outputs::{Emission, Outputs, Response, Scattering};
pub use problem::{Condition, Light, Material, Patch, Polarization, Side, Wave};
pub use single::{Estimated, Estimated as Examination};
pub use solution::{Remainder, Solution};
pub use sweep::SweepPoint;
pub use transmission::Transmission;
pub use warning::Warning;
