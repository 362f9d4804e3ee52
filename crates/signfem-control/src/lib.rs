#![doc = include_str!("../README.md")]

mod condition;
mod cost;
mod discrete;
mod error;
mod estimate;
mod floating;
mod interface;
mod medium;
mod modes;
mod options;
mod penalty;
mod problem;
mod reduction;
mod response;
mod solution;
mod solve;
mod spectrum;
mod strip;
mod sweep;
mod tikhonov;
mod warning;

pub use condition::Condition;
pub use error::{ControlError, Flaw};
pub use estimate::Estimate;
pub use modes::Mode;
pub use options::{Backend, Method, Observer, Options, Solver};
pub use problem::{Material, Side, Transmission};
pub use response::Response;
pub use solution::{Solution, Statistics};
pub use sweep::SweepPoint;
pub use warning::Warning;
