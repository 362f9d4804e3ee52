//! What faces the terminal. The binary and the Python package share it; it is promised to nobody else.

pub mod allocator;
mod arguments;
mod command;
pub mod lists;
mod progress;
mod signals;
pub mod summary;
mod trust;

pub use command::{completions, main};
