//! From the problem file to a mesh, an equation and options.

pub(crate) mod blame;
pub(crate) mod boundary;
pub(crate) mod corners;
mod disc;
pub(crate) mod domain;
pub(crate) mod emitter;
pub(crate) mod equation;
pub(crate) mod harmonic;
mod memory;
pub(crate) mod open_domain;
pub(crate) mod options;
pub(crate) mod probes;
mod shapes;
pub(crate) mod wave;
