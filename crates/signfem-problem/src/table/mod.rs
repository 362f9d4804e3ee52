//! Tables of optical constants.

mod annotation;
mod axis;
mod causal;
mod cells;
mod columns;
mod contents;
mod conversion;
mod database;
mod ddscat;
mod doubt;
mod formula;
mod interpolation;
mod measured;
mod name;
mod notes;
mod numbers;
mod optical;
mod rows;
mod sets;
mod sopra;
mod spectrum;
mod woollam;

pub use doubt::TableDoubt;
pub(crate) use formula::Formula;
pub(crate) use interpolation::Interpolation;
pub(crate) use measured::Measured;
pub use measured::Misfit;
pub use optical::OpticalTable;
pub(crate) use optical::rounded;
pub use spectrum::MeasuredSpectrum;
