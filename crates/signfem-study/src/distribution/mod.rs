//! The mean of the outputs over `[distribution]`, for any physics.
//!
//! It keeps no state: from the answers that are known, it gives the mean or says which it needs next. So those
//! may be solved anywhere.

mod integral;
mod mean;
mod rule;
#[cfg(test)]
mod tests;

pub(crate) use integral::{Failure, Integral, Node, Row, drawn};
