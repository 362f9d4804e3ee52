//! The methods, and the choice among them.

mod formed;
mod outcome;
mod residual;
mod route;
mod statistics;
mod tikhonov;

pub(crate) use outcome::{NodalSolution as Found, stability_warning};
pub(crate) use residual::{Strength, is_real};
pub(crate) use route::{Resolvent, run};
pub use statistics::Statistics;
pub(crate) use tikhonov::choose_control_side;
