//! The mesher: from overlapping shapes to a mesh that fits them.
//!
//! The outlines are cut where they meet (`arrangement`) and reduced to the pieces that separate
//! different things (`tracing`). These are sampled (`sampling`), the inside is filled with a
//! lattice (`lattice`), and Delaunay refinement mends the seams (`refinement`). A mesh for
//! a high degree has no lattice, and other rules (`coarse`).

mod arrangement;
mod coarse;
mod collars;
mod columns;
mod core;
mod curve;
mod error;
mod extrusion;
mod gaps;
mod lattice;
mod outline;
mod parts;
mod period;
mod plane;
mod quality;
mod refinement;
mod remedy;
mod rounding;
mod sampling;
mod seams;
mod shape;
mod size_field;
mod smoothing;
mod tracing;
mod triangulation;

pub use error::LayoutError;
pub use parts::{Layout, Part};
pub use shape::{Circle, Ellipse, Polygon, Rectangle, Sector, Shape};

use crate::{MAX_CELLS, Mesh, Point};
use columns::Columns;

impl Layout {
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
        let outline = tracing::outline(self, &mut columns)?;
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

    /// Meshes a plane layout with few, large cells, for elements of a high degree.
    ///
    /// Edges are at most about `size` long, or their part's own size, and at most about `wanted(point)`, which
    /// should grow by less than the distance. An arc turns by up to 45°. A film or a gap gets long cells with
    /// nearly right angles, so its thickness hardly changes their number.
    ///
    /// # Errors
    /// As for [`Layout::mesh`]; if the layout is periodic or has heights; or if `wanted` gives more than `most_cells`.
    pub fn coarse_mesh(
        &self,
        size: f64,
        wanted: impl Fn(Point) -> f64,
        most_cells: usize,
    ) -> Result<Mesh, LayoutError> {
        self.check(size)?;
        let mut columns = Columns::new(self, size)?;
        if self.is_periodic || columns.is_solid() {
            return Err(LayoutError::NotPlane);
        }
        let outline = tracing::outline(self, &mut columns)?;
        columns.check_visible(self)?;
        Ok(
            plane::coarse_mesh(&outline, &wanted, most_cells.min(MAX_CELLS))?
                .into_mesh(&columns)?,
        )
    }
}
