//! Quasi-normal modes: the complex wavelengths at which a field needs no source.

mod arnoldi;
mod list;
mod mode;
mod multipoles;
mod pencil;
mod search;

pub(crate) use list::modes;
pub use mode::Mode;
