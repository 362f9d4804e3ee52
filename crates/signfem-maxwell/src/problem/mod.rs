//! What is to be solved: a body, and the conditions that it is in.

mod axes;
mod body;
mod conditions;
mod options;
mod setting;

pub(crate) use axes::{Axes, unit};
pub use body::Body;
pub use conditions::{Conditions, Light, Materials};
pub(crate) use options::Options;
pub(crate) use setting::{Family, Setting, Source, coefficients};
