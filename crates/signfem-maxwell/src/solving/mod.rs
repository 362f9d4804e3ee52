//! The loops: over the orders, over the points of a sweep, and over meshes.

mod affine;
mod direct;
pub(crate) mod driven;
mod groups;
mod loads;
mod marking;
mod orders;
mod reduced;
mod refinement;
mod task;

pub(crate) use loads::Loads;
pub(crate) use orders::Series;
pub(crate) use refinement::{Goal, Refined, most_cells, refine};
pub(crate) use task::Task;
