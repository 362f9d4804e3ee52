//! Netgen's own format, and its neutral one.

mod element_types;
pub(crate) mod neutral;
pub(crate) mod vol;
