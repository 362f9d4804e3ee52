#![doc = include_str!("../README.md")]

mod document;
mod grid;
mod node_order;
mod points;
mod value;

pub use grid::{Grid, VtkError};
pub use value::Value;
