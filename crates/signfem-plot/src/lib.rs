#![doc = include_str!("../README.md")]

mod axis;
mod chart;
mod colour_bar;
mod colours;
mod error;
mod field_picture;
mod figure;
mod frame;
mod legend;
mod map;
mod mesh_picture;
mod polar;
mod raster;
mod render;
mod scene;
mod sketch;
mod view;

pub use axis::Axis;
pub use chart::{Chart, Series};
pub use error::PlotError;
pub use field_picture::FieldPicture;
pub use figure::{Figure, Panel};
pub use map::Map;
pub use mesh_picture::MeshPicture;
pub use polar::PolarChart;
#[doc(hidden)]
pub use sketch::Sketch;
