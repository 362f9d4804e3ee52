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

impl Shape {
    /// Points whose box holds it.
    pub(crate) fn corners(&self) -> Vec<[f64; 2]> {
        let around = |[x, y]: [f64; 2], [a, b]: [f64; 2]| vec![[x - a, y - b], [x + a, y + b]];
        match *self {
            Self::Rectangle { from, to } => vec![from, to],
            Self::Circle { center, radius } | Self::Sector { center, radius, .. } => {
                around(center, [radius; 2])
            }
            Self::Ellipse { center, radii } => around(center, radii),
            Self::Polygon(ref corners) | Self::Rounded { ref corners, .. } => corners.clone(),
            Self::Revolved(ref outline) => (outline.corners().into_iter())
                .flat_map(|[r, z]| [[r.max(0.0), z], [-r.max(0.0), z]])
                .collect(),
        }
    }

    /// With each second coordinate z moved to `offset` + `sign` z, where the sign is ±1.
    pub(crate) fn lifted(mut self, offset: f64, sign: f64) -> Self {
        let lift = |point: &mut [f64; 2]| point[1] = offset + sign * point[1];
        match &mut self {
            Self::Rectangle { from, to } => [from, to].into_iter().for_each(lift),
            Self::Circle { center, .. } | Self::Ellipse { center, .. } => lift(center),
            Self::Sector {
                center, degrees, ..
            } => {
                lift(center);
                if sign < 0.0 {
                    *degrees = [-degrees[1], -degrees[0]];
                }
            }
            Self::Polygon(corners) | Self::Rounded { corners, .. } => {
                corners.iter_mut().for_each(lift)
            }
            Self::Revolved(outline) => **outline = outline.clone().lifted(offset, sign),
        }
        self
    }
}
