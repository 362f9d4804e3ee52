#![doc = include_str!("../README.md")]

mod adaptive;
mod boundary;
mod check;
mod converge;
mod digits;
mod domain;
mod equation;
mod error;
mod gain;
mod memory;
mod mesh;
mod modes;
mod open_domain;
mod options;
mod output;
mod posedness;
mod potential;
mod probes;
pub mod report;
mod solve;
mod study;
mod sweep;

pub use error::StudyError;
pub use report::Report;
pub use signfem_control::Observer;
pub use solve::Solved;
pub use study::Study;
pub use sweep::Variation;
