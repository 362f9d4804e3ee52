//! The parts of the command that face the terminal.

pub mod allocator;
pub mod arguments;
pub mod lists;
mod numbers;
pub mod progress;
pub mod signals;
pub mod summary;
mod trust;
