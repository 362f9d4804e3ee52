//! What is to be meshed: shapes, with their names and sizes.

use super::{LayoutError, Shape};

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
    pub(super) parts: Vec<Part>,
    pub(super) interfaces: Vec<([Vec<String>; 2], f64)>,
    pub(super) is_periodic: bool,
}

/// One shape of a [`Layout`]: a piece of a region, or a hole.
#[derive(Debug, Clone)]
pub struct Part {
    pub(super) name: String,
    pub(super) is_hole: bool,
    pub(super) shape: Shape,
    pub(super) is_traced: bool,
    pub(super) size: Option<f64>,
    pub(super) z: Option<[f64; 2]>,
}

impl Part {
    /// A piece of the region of this name. Several parts may make one region.
    pub fn region(name: impl Into<String>, shape: impl Into<Shape>) -> Part {
        Part {
            name: name.into(),
            is_hole: false,
            shape: shape.into(),
            is_traced: false,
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

    /// Makes the mesh fit this part's whole outline, also where the same region lies on both sides of it.
    #[must_use]
    pub fn traced(self) -> Part {
        Part {
            is_traced: true,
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

    /// Makes the layout one cell of a lattice, so that its mesh is [periodic](crate::Mesh::periodic).
    ///
    /// The cell is the bounding box of the first region's shape, over that part's range of z.
    /// What later shapes have outside the cell comes back in at the opposite face.
    #[must_use]
    pub fn periodic(mut self) -> Layout {
        self.is_periodic = true;
        self
    }

    /// The part that gives the cell, if the layout is periodic.
    pub(super) fn cell_part(&self) -> Option<&Part> {
        (self.parts.iter()).find(|part| self.is_periodic && !part.is_hole)
    }

    pub(super) fn check(&self, size: f64) -> Result<(), LayoutError> {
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

    pub(super) fn fault(&self, part: usize, cause: &'static str) -> LayoutError {
        LayoutError::Shape {
            part,
            name: self.parts[part].name.clone(),
            cause,
        }
    }
}
