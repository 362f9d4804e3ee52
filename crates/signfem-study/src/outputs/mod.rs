//! The one list of outputs. A model fills it; the report, the CSV, the summary, the plots, the tolerance and
//! the warnings read it.

pub(crate) mod common;
mod list;
mod molar;
mod output;
mod path;
mod quantity;
mod summary;
mod tree;

pub(crate) use list::LARGE;
pub use list::Outputs;
pub(crate) use output::{Chart, Estimate, Output};
pub(crate) use path::{Key, Path, Text};
pub(crate) use quantity::Quantity;
pub(crate) use tree::Tree;
