//! From the solutions of the orders to the outputs and their estimates.

mod current;
mod doubts;
mod estimator;
mod evaluate;
mod falloff;
mod far;
mod functionals;
mod list;
mod mean;
mod near;
mod surface;

pub(crate) use current::Current;
pub(crate) use doubts::doubts;
pub(crate) use evaluate::{Evaluation, evaluate};
pub(crate) use falloff::Falloff;
pub(crate) use far::FarField;
pub(crate) use functionals::{Functionals, Response, SolvedOrder};
pub use list::{CrossSections, Decay, Electron, Largest, Outputs, Probe, Surface};
pub(crate) use mean::mean;
