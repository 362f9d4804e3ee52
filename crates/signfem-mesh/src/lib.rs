#![doc = include_str!("../README.md")]

mod bending;
mod cell_map;
mod curves;
mod disc;
mod entities;
mod error;
mod facets;
mod grouping;
mod groups;
mod horizon;
mod layout;
mod limits;
mod locate;
mod measures;
mod mesh;
mod periodic;
mod point;
mod refine;
mod renumber;
mod revolution;
mod structured;
mod topology;
pub mod vector;

pub use cell_map::CellMap;
pub use entities::{Edges, Orientation};
pub use error::MeshError;
pub use groups::FacetGroup;
pub use horizon::{Crossing, Horizon};
pub use layout::{Circle, Ellipse, Layout, LayoutError, Part, Polygon, Rectangle, Sector, Shape};
pub use limits::MAX_CELLS;
pub use locate::Locator;
pub use mesh::Mesh;
pub use periodic::FacetPair;
pub use point::{Barycentric, Point};
pub use topology::Facet;
