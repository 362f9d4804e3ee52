//! Where the mesh comes from.

use crate::Located;
use std::path::PathBuf;

/// The `[mesh]` table and the holes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Geometry {
    /// A file, or the regions' shapes.
    pub source: Located<MeshSource>,
    /// How many times the mesh is refined uniformly.
    pub refine: Located<usize>,
    /// What is cut out of the shapes.
    pub holes: Vec<Hole>,
}

/// A mesh file or the built-in mesher.
#[derive(Clone, Debug, PartialEq)]
pub enum MeshSource {
    /// The path of a mesh file, as it is to be opened.
    File(PathBuf),
    /// The regions' shapes, meshed to these sizes.
    Shapes(Sizes),
}

/// Target edge lengths.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sizes {
    /// Wherever nothing else is asked for.
    pub size: f64,
    /// Where two regions meet, as along Σ.
    pub interface_size: Option<f64>,
}

/// A part that is cut out of all regions.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hole {
    /// The name by which a boundary condition selects its wall.
    pub name: String,
    /// Its outlines.
    pub shapes: Vec<Located<Shape>>,
    /// Its range of z in an extruded geometry.
    pub z: Option<[f64; 2]>,
}

/// An outline in the plane, or a solid of revolution.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Shape {
    /// With sides along the axes.
    Rectangle {
        /// A corner.
        from: [f64; 2],
        /// The opposite corner.
        to: [f64; 2],
    },
    /// A disc.
    Circle {
        /// The centre.
        center: [f64; 2],
        /// The radius.
        radius: f64,
    },
    /// With axes along x and y.
    Ellipse {
        /// The centre.
        center: [f64; 2],
        /// The semi-axes.
        radii: [f64; 2],
    },
    /// A slice of a disc.
    Sector {
        /// The apex.
        center: [f64; 2],
        /// The radius.
        radius: f64,
        /// From and to, anticlockwise from the x axis.
        degrees: [f64; 2],
    },
    /// The corners, in either direction.
    Polygon(Vec<[f64; 2]>),
    /// A polygon with an arc in place of each corner.
    Rounded {
        /// The corners before they are rounded.
        corners: Vec<[f64; 2]>,
        /// The arcs' radius.
        radius: f64,
    },
    /// The solid that an outline in (r, z) sweeps out about the z axis. Its part at r < 0 is left out.
    Revolved(Box<Shape>),
}
