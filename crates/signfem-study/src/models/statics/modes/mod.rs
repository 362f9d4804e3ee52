//! The contrasts at which a geometry resonates.

mod list;
mod search;
mod shapes;

pub(super) use search::search;
