#![doc = include_str!("../README.md")]

mod advice;
mod commands;
mod error;
mod output;
pub mod report;
mod setup;
mod solved;
mod study;

pub use commands::sweep::Variation;
pub use error::StudyError;
pub use report::Report;
pub use signfem_control::Observer;
pub use solved::Solved;
pub use study::Study;
