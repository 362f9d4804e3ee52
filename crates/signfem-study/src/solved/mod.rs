//! One solve, with its probes and its refinement.

mod adaptive;
mod answer;
mod findings;
mod hot_spot;
mod orders;
mod outputs;
mod patches;
pub(crate) mod potential;
mod refinement;
mod search;
mod single;
mod solution;

pub(crate) use adaptive::adapt;
pub(crate) use answer::{answer, first_solve};
pub(crate) use findings::Findings;
pub(crate) use hot_spot::HotSpot;
pub(crate) use orders::Resonance;
pub(crate) use outputs::Outputs;
pub(crate) use patches::settled;
pub(crate) use refinement::Stop;
pub(crate) use search::Search;
pub(crate) use single::solve_on;
pub use solution::Solved;
