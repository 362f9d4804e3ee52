//! The outputs with their estimates. Each route to a solution gathers [`Measurements`], and [`evaluate`] alone
//! makes [`Outputs`] of them.

mod balance;
mod effective;
mod emission;
mod evaluate;
mod list;
mod measurements;
mod response;
mod scattering;

pub use emission::Emission;
pub(crate) use emission::Emitter;
pub(crate) use evaluate::evaluate;
pub use list::Outputs;
pub(crate) use measurements::{Integrals, Measurements};
pub use response::Response;
pub(crate) use response::{Induced, Spot, along, response_integration};
pub use scattering::Scattering;
pub(crate) use scattering::form_scale;
