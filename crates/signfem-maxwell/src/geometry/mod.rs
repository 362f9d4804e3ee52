//! From a body and its stack to a mesh of the meridian, with the absorber around it.

mod band;
mod domain;
mod meridian;
mod plan;
mod section;
mod sizes;
mod survey;

pub(crate) use band::Band;
pub(crate) use meridian::{Meridian, Zone};
pub(crate) use plan::Plan;
pub use section::Section;
pub(crate) use survey::{Corner, RING_SHARE};
