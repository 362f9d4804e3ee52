#![doc = include_str!("../README.md")]

mod derivative;
mod error;
mod expression;
mod factor;
mod graph;
mod operation;
mod parser;
mod program;
mod scope;
mod suggestion;
mod token;

pub use error::{ExpressionError, NameError};
pub use expression::Expression;
pub use num_complex::Complex64;
pub use program::Program;
pub use scope::Scope;
pub use suggestion::closest;

/// The deepest nesting of brackets, signs and powers.
pub const MAX_DEPTH: usize = 200;
/// The longest text of a formula, in bytes.
pub const MAX_LENGTH: usize = 100_000;
/// The most operations in a formula, those of the names that it uses included.
pub const MAX_OPERATIONS: usize = 100_000;
