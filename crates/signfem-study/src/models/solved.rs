//! What a solve leaves behind.

use super::field::{Field, Shown};
use crate::report::{Report, Solve};
use signfem_mesh::{Locator, Mesh, Point};
use signfem_space::Complex64;

/// A solved problem.
#[non_exhaustive]
pub struct Solved {
    /// What `signfem solve` reports.
    pub report: Report<Solve>,
    pub(crate) field: Box<dyn Field>,
    /// Its file is a table.
    pub(crate) far_field: Option<Box<dyn Shown>>,
}

impl Solved {
    /// The mesh that was solved on, in the numbering of the solve.
    pub fn mesh(&self) -> &Mesh {
        self.field.mesh()
    }

    /// Reads the solution at any point. Making one takes a pass over the mesh.
    pub fn sampler(&self) -> Sampler<'_> {
        self.field.prepare();
        Sampler {
            field: &*self.field,
            locator: Locator::new(self.mesh()),
        }
    }

    /// With a `[wave]` in 3D, the library's solution, which has the far field.
    pub fn maxwell(&self) -> Option<&signfem_maxwell::Solution> {
        self.field.maxwell()
    }

    /// Whether the solution has no imaginary part.
    pub fn is_real(&self) -> bool {
        self.field.is_real()
    }
}

/// Reads a solution as its probes do, but at any number of points and without their estimates.
pub struct Sampler<'a> {
    field: &'a dyn Field,
    locator: Locator<'a>,
}

impl Sampler<'_> {
    /// u and ∇u at a point of space; in 2D its z is ignored. An open domain and a lattice have no end.
    /// `None` outside any other, in a hole, on an emitter, and with a `[wave]` in 3D, which has no potential.
    pub fn at(&self, point: Point) -> Option<(Complex64, [Complex64; 3])> {
        let mut found = None;
        self.at_each(&[point], |_, reading| found = Some(reading));
        found
    }

    /// With a `[wave]` in 3D, E and H at each point. `None` in the absorber and beyond it, on an emitter, and in
    /// any other problem.
    pub fn fields(&self, points: &[Point]) -> Vec<Option<signfem_maxwell::Fields>> {
        self.field.vectors(&self.locator, points)
    }

    /// Calls `visit` with the index and the reading of each point that has one, in the order that is fastest.
    pub fn at_each(
        &self,
        points: &[Point],
        mut visit: impl FnMut(usize, (Complex64, [Complex64; 3])),
    ) {
        self.field.read(&self.locator, points, &mut visit);
    }
}
