//! A plane wave on a wire, whose unknown is the field along it.

mod disc;
mod physics;
mod resolution;

pub(crate) use physics::Wave;
