//! Quasi-normal modes: the complex wavelengths at which a field needs no source.

mod arnoldi;
mod mode;
mod pencil;
mod search;

pub use mode::Mode;
pub(crate) use search::modes;
