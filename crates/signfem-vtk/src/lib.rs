#![doc = include_str!("../README.md")]

mod document;
mod grid;
mod node_order;
mod points;
mod revolved;
mod value;

pub use grid::{Grid, VtkError};
pub use revolved::RevolvedGrid;
pub use value::Value;
