//! A mesh as one cell of a lattice.

mod halo;
mod images;
mod matching;

use std::collections::HashMap;

pub(crate) use images::Images;

use crate::{Barycentric, Facet, Mesh, MeshError, Point};

/// Two facets on opposite faces of a periodic mesh, which are one facet of the lattice.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct FacetPair {
    /// The axis that is normal to them.
    pub axis: usize,
    /// The facet where that coordinate is least.
    pub low: Facet,
    /// The facet where it is greatest.
    pub high: Facet,
    dimension: usize,
    vertices: [[u32; 2]; 3],
    /// For each corner of the low facet's cell, its partner's position in the high facet's cell.
    corners: [u8; 4],
}

impl FacetPair {
    /// Each vertex of the low facet, in the order of [`Mesh::facet_vertices`], and its partner.
    pub fn vertices(&self) -> &[[u32; 2]] {
        &self.vertices[..self.dimension]
    }

    /// Takes a point of the low facet, in its cell, to the same point in the high facet's cell.
    pub fn across(&self, point: Barycentric) -> Barycentric {
        let mut image = [0.0; 4];
        for (&corner, weight) in self.corners[..=self.dimension].iter().zip(point) {
            image[usize::from(corner)] = weight;
        }
        image
    }
}

impl Mesh {
    /// Marks the mesh as one cell of a lattice, the cell being its bounding box.
    ///
    /// Opposite faces must match to within 10⁻⁶ of the box's diagonal, and their vertices are
    /// then moved to match exactly. They stay distinct vertices, and their facets stay on the
    /// boundary. Renumbering and refinement keep the faces matching.
    ///
    /// # Errors
    /// If a vertex or a facet on a face has no partner, a face has no facet, or the mesh is
    /// revolved.
    pub fn periodic(mut self) -> Result<Mesh, MeshError> {
        if self.is_revolved {
            return Err(MeshError::RevolvedLattice);
        }
        if self.is_periodic() {
            return Ok(self);
        }
        let cell = self.bounding_box();
        let tolerances = matching::tolerances(&self, cell);
        self.images = matching::images(&self, cell, |vertex| tolerances[vertex]);
        matching::check_vertices(&self, &self.images)?;
        matching::check_facets(&self, &tolerances)?;
        self.images.align(&mut self.vertices, cell);
        // Earlier bisections may have marked different edges on opposite faces.
        self.bisection_marks.clear();
        self.check_orientations()?;
        self.check_curves()?.check_joined()
    }

    /// Whether it is one cell of a lattice.
    #[inline]
    pub fn is_periodic(&self) -> bool {
        !self.images.is_empty()
    }

    /// For each vertex, the lowest-numbered of its images, itself included. Empty unless the mesh
    /// is periodic.
    pub fn periodic_images(&self) -> Vec<usize> {
        let places = self.images.places.iter();
        places.map(|place| place.image as usize).collect()
    }

    /// The facets that face each other across the cell, in the order of the low ones. Empty unless
    /// the mesh is periodic.
    ///
    /// Any other facet of the boundary is the wall of a hole. In a mesh made from a
    /// [`Layout`](crate::Layout), such a wall may lie on a face.
    pub fn periodic_facets(&self) -> Vec<FacetPair> {
        if !self.is_periodic() {
            return Vec::new();
        }
        let (mut lows, mut highs) = (Vec::new(), HashMap::new());
        for facet in self.boundary_facets() {
            let [low, high] = self.images.faces(self.facet_vertices(facet));
            let mut names = [(u32::MAX, 0); 3];
            for (name, vertex) in names.iter_mut().zip(self.facet_vertices(facet)) {
                *name = self.images.name(vertex, high);
            }
            names.sort_unstable();
            if low != 0 {
                lows.push(((low, names), facet));
            } else if high != 0 {
                highs.insert((high, names), facet);
            }
        }
        let pairs = lows.into_iter();
        pairs
            .filter_map(|(key, low)| self.pair(key.0, low, *highs.get(&key)?))
            .collect()
    }

    fn pair(&self, axes: u8, low: Facet, high: Facet) -> Option<FacetPair> {
        let [near, far] = [low, high].map(|facet| self.cell(facet.cell as usize));
        let name = |vertex| self.images.name(vertex, axes);
        let (mut vertices, mut corners) = ([[0; 2]; 3], [high.local; 4]);
        let on = |facet: Facet| (0..=self.dimension).filter(move |&i| i != facet.local as usize);
        for (both, corner) in vertices.iter_mut().zip(on(low)) {
            let partner = on(high).find(|&other| name(far[other]) == name(near[corner]))?;
            (*both, corners[corner]) = ([near[corner], far[partner]], partner as u8);
        }
        Some(FacetPair {
            axis: axes.trailing_zeros() as usize,
            low,
            high,
            dimension: self.dimension,
            vertices,
            corners,
        })
    }

    /// The images in a mesh that was built so that they face each other exactly.
    pub(crate) fn exact_images(&self, cell: [Point; 2]) -> Images {
        matching::images(self, cell, |_| 0.0)
    }

    /// The cell must touch its neighbours along each axis.
    pub(crate) fn check_joined(self) -> Result<Mesh, MeshError> {
        let pairs = self.periodic_facets();
        match (0..self.dimension).find(|&axis| pairs.iter().all(|pair| pair.axis != axis)) {
            Some(axis) => Err(MeshError::DetachedCell { axis }),
            None => Ok(self),
        }
    }
}
