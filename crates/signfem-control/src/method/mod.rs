//! The methods, and the choice among them.

mod formed;
mod residual;
mod route;
mod solved;
mod statistics;
mod tikhonov;

pub(crate) use residual::{Strength, is_real};
pub(crate) use route::{Resolvent, run};
pub(crate) use solved::{NodalSolution, stability_warning};
pub use statistics::Statistics;
pub(crate) use tikhonov::choose_control_side;
