//! What every model's set-up shares: the mesh, its boundary, its coordinates and the probes.

pub(crate) mod boundary;
pub(crate) mod clear;
pub(crate) mod cloud;
pub(crate) mod coordinates;
pub(crate) mod domain;
pub(crate) mod gain;
mod gaps;
pub(crate) mod memory;
pub(crate) mod open_domain;
pub(crate) mod outline;
pub(crate) mod probes;
pub(crate) mod shapes;
pub(crate) mod sides;
pub(crate) mod sources;
