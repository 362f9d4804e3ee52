//! What the quasi-static limit leaves out of each output, from the first corrections in the wavenumber.

mod emitter;
mod field;
mod lattice;
mod particle;
mod remedy;
mod size;

pub(super) use size::warning;
