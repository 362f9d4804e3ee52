#![doc = include_str!("../README.md")]

mod answer;
mod commands;
mod digits;
mod distribution;
mod error;
mod files;
mod models;
mod outputs;
mod refinement;
pub mod report;
mod setup;
mod solving;
mod study;
mod tolerance;
mod warning;

pub use commands::sweep::{SweepPart, Variation};
pub use error::StudyError;
#[doc(hidden)]
pub use files::Sketched;
pub use models::{ModeFields, Sampler, Solved, TMatrices};
pub use report::Report;
pub use signfem_solvers::Observer;
pub use study::Study;
