#![doc = include_str!("../README.md")]

mod derivative;
mod error;
mod expression;
mod factor;
mod graph;
mod operation;
mod parser;
mod program;
mod range;
mod scope;
mod suggestion;
mod token;

pub use error::{ExpressionError, NameError};
pub use expression::Expression;
pub use num_complex::Complex64;
pub use parser::{MAX_DEPTH, MAX_LENGTH, MAX_OPERATIONS};
pub use program::Program;
pub use scope::Scope;
pub use suggestion::closest;
pub use token::names_in;
