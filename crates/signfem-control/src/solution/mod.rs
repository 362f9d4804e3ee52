//! What a solve gives back, and how it is read at a place.

mod function;
mod probe;
mod remainder;
mod solve;

pub use function::Solution;
pub(crate) use probe::{Probe, Reading, sizes};
pub use remainder::Remainder;
pub(crate) use solve::{solve, solve_and};
