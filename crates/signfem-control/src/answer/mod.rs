//! What a solve gives back: the solution, its estimate and the particle's response.

mod estimate;
mod response;
mod solution;
mod solve;

pub use estimate::Estimate;
pub(crate) use estimate::estimate;
pub use response::Response;
pub(crate) use response::{Host, host, response, response_integration};
pub use solution::Solution;
pub(crate) use solve::solve;
