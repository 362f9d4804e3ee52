//! Solutions and modes as the files, the pictures and a sampler take them.

use crate::report::{Modes, Report};
use signfem_mesh::{Locator, Mesh, MeshError, Point};
use signfem_plot::Figure;
use signfem_space::Complex64;
use std::io::{self, Write};
use std::panic::{RefUnwindSafe, UnwindSafe};

/// A value with its gradient.
pub(crate) type Reading = (Complex64, [Complex64; 3]);

/// Functions on a mesh, which can be shown. The public types that hold one have these auto traits.
pub(crate) trait Shown: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// As a VTK file, unless its holder says otherwise.
    fn write(&self, file: &mut dyn Write) -> io::Result<()>;

    /// Hands its picture to `take`, once.
    fn draw(&self, take: &mut dyn FnMut(Figure)) -> Result<(), MeshError>;
}

pub(crate) trait Field: Shown {
    fn mesh(&self) -> &Mesh;

    fn is_real(&self) -> bool;

    /// Builds what reading it takes, before several threads would each do so.
    fn prepare(&self);

    /// Calls `visit` with the index and the reading of each point of space that has one.
    fn read(&self, locator: &Locator, points: &[Point], visit: &mut dyn FnMut(usize, Reading));

    /// As [`Sampler::fields`](crate::Sampler::fields).
    fn vectors(&self, _: &Locator, points: &[Point]) -> Vec<Option<signfem_maxwell::Fields>> {
        vec![None; points.len()]
    }

    fn maxwell(&self) -> Option<&signfem_maxwell::Solution> {
        None
    }
}

pub(crate) trait Shapes: Shown {
    /// As [`ModeFields::potentials`].
    fn at(&self, points: &[Point]) -> Vec<Option<Vec<f64>>>;

    fn maxwell(&self) -> &[signfem_maxwell::Mode] {
        &[]
    }
}

/// The modes of a geometry, with their fields.
#[non_exhaustive]
pub struct ModeFields {
    /// What `signfem modes` reports.
    pub report: Report<Modes>,
    pub(crate) shapes: Box<dyn Shapes>,
}

impl ModeFields {
    /// For each point of space, each mode's potential there, scaled to a largest value of one.
    /// `None` outside the mesh, and in a wave. On a solid, φ counts from the x axis.
    pub fn potentials(&self, points: &[Point]) -> Vec<Option<Vec<f64>>> {
        self.shapes.at(points)
    }

    /// With a `[wave]`, the modes with their E and H, in the order of the report.
    pub fn maxwell(&self) -> &[signfem_maxwell::Mode] {
        self.shapes.maxwell()
    }
}
