//! From a scene to a file.

mod bitmap;
mod font;
mod svg;

pub(crate) use bitmap::png;
pub(crate) use font::{shortened, text_width};
pub(crate) use svg::svg;
