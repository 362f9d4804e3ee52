//! One folder for each physics, behind one trait. Nothing after `solving` asks which physics it has.

mod family;
mod field;
mod matrices;
pub(crate) mod maxwell;
mod model;
mod refinable;
pub(crate) mod scalar;
mod solved;
pub(crate) mod statics;
pub(crate) mod wave;

pub(crate) use family::Family;
pub use field::ModeFields;
pub(crate) use field::{Field, Reading, Shown};
pub use matrices::TMatrices;
pub(crate) use model::{Each, ModeSearch, Model};
pub(crate) use refinable::{Refinable, Setup, Solution};
pub use solved::{Sampler, Solved};
