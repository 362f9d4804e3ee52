//! The contrasts at which a geometry resonates.

mod list;
mod search;
mod shapes;
mod wavelength;

pub(super) use search::search;
