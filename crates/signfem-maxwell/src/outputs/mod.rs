//! From the solutions of the orders to the outputs and their estimates.

mod current;
mod doubts;
mod evaluate;
mod far;
mod functionals;
mod list;

pub(crate) use current::Current;
pub(crate) use doubts::doubts;
pub(crate) use evaluate::{Evaluation, evaluate};
pub(crate) use far::FarField;
pub(crate) use functionals::{Functionals, Response, SolvedOrder};
pub use list::{CrossSections, Decay, Outputs, Probe};
