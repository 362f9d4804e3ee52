//! A plane mesh as the meridian of a solid of revolution.

use std::f64::consts::TAU;

use crate::vector::distance;
use crate::{Facet, Mesh, MeshError, Point};

/// A vertex within this part of the mesh's extent from the axis lies on it.
const ROUNDING: f64 = 1e-12;

impl Mesh {
    /// The solid that this mesh sweeps out about its y axis, x being the radius.
    ///
    /// Its cells stay triangles, but measures and integrals are those of their rings.
    ///
    /// # Errors
    /// If the mesh is 3D or periodic, or has a vertex at x < 0.
    pub fn revolved(mut self) -> Result<Mesh, MeshError> {
        if self.is_periodic() {
            return Err(MeshError::RevolvedLattice);
        }
        let [low, high] = self.bounding_box();
        let noise = ROUNDING * distance(low, high);
        if self.dimension != 2 || low[0] < -noise {
            return Err(MeshError::NotMeridian);
        }
        let on_axis = self.vertices.iter_mut().filter(|vertex| vertex[0] <= noise);
        on_axis.for_each(|vertex| vertex[0] = 0.0);
        self.is_revolved = true;
        Ok(self)
    }

    /// Whether it is the meridian of a solid.
    #[inline]
    pub fn is_revolved(&self) -> bool {
        self.is_revolved
    }

    /// The dimension of what it stands for: 3 if it is revolved.
    #[inline]
    pub fn space_dimension(&self) -> usize {
        self.dimension + usize::from(self.is_revolved)
    }

    /// The length of the circle through a point; 1 unless the mesh is revolved.
    #[inline]
    pub fn girth(&self, point: Point) -> f64 {
        if self.is_revolved {
            TAU * point[0].max(0.0)
        } else {
            1.0
        }
    }

    /// Whether a facet lies on the axis, and so bounds nothing.
    pub fn is_on_axis(&self, facet: Facet) -> bool {
        self.is_revolved
            && (self.facet_vertices(facet)).all(|vertex| self.vertices[vertex as usize][0] == 0.0)
    }
}
