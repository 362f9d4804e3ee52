//! From a scene to a file.

mod bitmap;
mod font;
mod svg;

pub(crate) use bitmap::png;
pub(crate) use font::{shortened, text_width};
pub(crate) use svg::svg;

use crate::PlotError;

fn failed(error: impl std::fmt::Display) -> PlotError {
    PlotError::Drawing(error.to_string())
}
