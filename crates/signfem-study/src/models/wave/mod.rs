//! A plane wave on a wire, whose unknown is the field along it.

mod disc;
mod forecast;
mod pattern;
mod physics;
mod resolution;
mod wavenumbers;

pub(crate) use pattern::Pattern;
pub(crate) use physics::Wave;
