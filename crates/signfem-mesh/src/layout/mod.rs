//! The mesher: from overlapping shapes to a mesh that fits them.
//!
//! The outlines are cut where they meet (`arrangement`) and reduced to the pieces that separate
//! different things (`outline`). These are sampled (`sampling`), the inside is filled with a
//! lattice (`lattice`), and Delaunay refinement mends the seams (`refinement`).

mod arrangement;
mod collars;
mod columns;
mod core;
mod curve;
mod error;
mod extrusion;
mod gaps;
mod lattice;
mod outline;
mod period;
mod plane;
mod refinement;
mod rounding;
mod sampling;
mod seams;
mod shape;
mod size_field;
mod smoothing;
mod triangulation;

pub use error::LayoutError;
pub use shape::{Circle, Ellipse, Polygon, Rectangle, Sector, Shape};

use crate::{MAX_CELLS, Mesh};
use columns::Columns;
use outline::Outline;

/// Shapes laid one on another, later ones on top. They may touch, share edges and cross.
///
/// ```
/// use signfem_mesh::{Circle, Layout, Part, Rectangle};
///
/// let mesh = Layout::new()
///     .region("plate", Rectangle::new([-2.0, -1.0], [2.0, 1.0]))
///     .part(Part::region("rivet", Circle::new([1.0, 0.0], 0.5)).size(0.05))
///     .hole("bore", Circle::new([-1.0, 0.0], 0.5))
///     .mesh(0.2)?;
/// assert!((mesh.region_measures()[1] - std::f64::consts::PI / 4.0).abs() < 1e-12);
/// # Ok::<(), signfem_mesh::LayoutError>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Layout {
    parts: Vec<Part>,
    interfaces: Vec<([Vec<String>; 2], f64)>,
    is_periodic: bool,
}

/// One shape of a [`Layout`]: a piece of a region, or a hole.
#[derive(Debug, Clone)]
pub struct Part {
    name: String,
    is_hole: bool,
    shape: Shape,
    size: Option<f64>,
    z: Option<[f64; 2]>,
}

impl Part {
    /// A piece of the region of this name. Several parts may make one region.
    pub fn region(name: impl Into<String>, shape: impl Into<Shape>) -> Part {
        Part {
            name: name.into(),
            is_hole: false,
            shape: shape.into(),
            size: None,
            z: None,
        }
    }

    /// A hole through the parts below. Its wall becomes a facet group of this name.
    pub fn hole(name: impl Into<String>, shape: impl Into<Shape>) -> Part {
        Part {
            is_hole: true,
            ..Part::region(name, shape)
        }
    }

    /// The edge length in this part's region, or on this hole's wall, in place of the layout's.
    #[must_use]
    pub fn size(self, size: f64) -> Part {
        Part {
            size: Some(size),
            ..self
        }
    }

    /// Extrudes the shape over a range of z, which makes the layout three-dimensional.
    /// Parts that have no range span the whole height.
    #[must_use]
    pub fn z(self, from: f64, to: f64) -> Part {
        Part {
            z: Some([from, to]),
            ..self
        }
    }
}

impl Layout {
    /// An empty layout.
    pub fn new() -> Layout {
        Layout::default()
    }

    /// Lays a part on top.
    #[must_use]
    pub fn part(mut self, part: Part) -> Layout {
        self.parts.push(part);
        self
    }

    /// Lays [`Part::region`] on top.
    #[must_use]
    pub fn region(self, name: impl Into<String>, shape: impl Into<Shape>) -> Layout {
        self.part(Part::region(name, shape))
    }

    /// Lays [`Part::hole`] on top.
    #[must_use]
    pub fn hole(self, name: impl Into<String>, shape: impl Into<Shape>) -> Layout {
        self.part(Part::hole(name, shape))
    }

    /// Limits the edge length where a region of one list meets a region of the other.
    #[must_use]
    pub fn interface_size<S: AsRef<str>>(mut self, one: &[S], other: &[S], size: f64) -> Layout {
        let owned = |names: &[S]| names.iter().map(|name| name.as_ref().to_owned()).collect();
        self.interfaces.push(([owned(one), owned(other)], size));
        self
    }

    /// Makes the layout one cell of a lattice, so that its mesh is [periodic](Mesh::periodic).
    ///
    /// The cell is the bounding box of the first region's shape, over that part's range of z.
    /// What later shapes have outside the cell comes back in at the opposite face.
    #[must_use]
    pub fn periodic(mut self) -> Layout {
        self.is_periodic = true;
        self
    }

    /// Meshes the layout with edges of about the length `size`, and shorter ones where curves,
    /// narrow gaps and finer neighbours call for them.
    ///
    /// Curved outlines become exact arcs. No angle in the plane is under 20°, except at a corner
    /// of the outline that is sharper. The same layout always gives the same mesh. Regions are
    /// numbered in the order of their first mention. The boundary is in facet groups named after
    /// the holes and the regions, and in 3D also in `bottom` and `top`.
    ///
    /// # Errors
    /// If a shape or a size makes no sense, an outline crosses itself, a region is covered
    /// entirely, a gap is too narrow, a periodic cell does not touch its neighbours, or there would
    /// be more than [`MAX_CELLS`] cells.
    pub fn mesh(&self, size: f64) -> Result<Mesh, LayoutError> {
        self.check(size)?;
        let mut columns = Columns::new(self, size)?;
        let outline = Outline::new(self, &mut columns)?;
        columns.check_visible(self)?;
        let sizes = extrusion::layer_sizes(&columns, &outline);
        let cells = outline.estimate_cells() * extrusion::cells_per_triangle(&columns, &sizes);
        if cells > MAX_CELLS as f64 || cells.is_nan() {
            return Err(LayoutError::TooManyCells { cells });
        }
        let plane = plane::mesh(&outline)?;
        let mesh = if columns.is_solid() {
            extrusion::extrude(&plane, &columns, &sizes)?
        } else {
            plane.into_mesh(&columns)?
        };
        Ok(if self.is_periodic {
            mesh.check_joined()?
        } else {
            mesh
        })
    }

    /// The part that gives the cell, if the layout is periodic.
    fn cell_part(&self) -> Option<&Part> {
        (self.parts.iter()).find(|part| self.is_periodic && !part.is_hole)
    }

    fn check(&self, size: f64) -> Result<(), LayoutError> {
        let is_length = |size: f64| size.is_finite() && size > 0.0;
        let mut sizes = self
            .interfaces
            .iter()
            .map(|interface| interface.1)
            .chain([size]);
        if let Some(size) = sizes.find(|&size| !is_length(size)) {
            return Err(LayoutError::Size { size });
        }
        if self.parts.iter().all(|part| part.is_hole) {
            return Err(LayoutError::Empty);
        }
        for (index, part) in self.parts.iter().enumerate() {
            let fault = match (part.size, part.z) {
                (Some(size), _) if !is_length(size) => {
                    Err("its size must be a positive, finite number")
                }
                (_, Some([from, to])) if !is_length(to - from) => {
                    Err("its range of z must be finite and rising")
                }
                _ => part.shape.check(),
            };
            fault.map_err(|cause| self.fault(index, cause))?;
        }
        Ok(())
    }

    fn fault(&self, part: usize, cause: &'static str) -> LayoutError {
        LayoutError::Shape {
            part,
            name: self.parts[part].name.clone(),
            cause,
        }
    }
}
