//! What is to be solved: a body, and the conditions that it is in.

mod axes;
mod body;
mod conditions;
mod mixture;
mod options;
mod setting;
mod source;

pub(crate) use axes::{Axes, unit};
pub use body::Body;
pub use conditions::{Conditions, Light, Materials};
pub(crate) use mixture::members;
pub(crate) use options::Options;
pub(crate) use setting::{Setting, coefficients};
pub(crate) use source::{Beam, Family, Source, length};
