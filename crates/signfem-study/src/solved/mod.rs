//! One solve, with its probes and its refinement.

mod adaptive;
mod answer;
pub(crate) mod potential;
mod single;
mod solution;

pub(crate) use answer::answer;
pub(crate) use single::solve_on;
pub use solution::Solved;
