//! What `tmatrix` leaves behind.

use crate::report::{self, Report};
use crate::warning::Warning;
use signfem_maxwell::{Medium, TMatrix};
use signfem_mesh::Mesh;

/// A particle's T-matrix at some wavelengths.
#[non_exhaustive]
pub struct TMatrices {
    /// What `signfem tmatrix` reports.
    pub report: Report<report::TMatrix>,
    /// One for each of the report's points.
    pub matrices: Vec<TMatrix>,
    /// At each, those of the regions and then the host's.
    pub(crate) media: Vec<Vec<Medium>>,
    /// The first one.
    pub(crate) mesh: Mesh,
    /// With each wavelength.
    pub(crate) doubts: Vec<(f64, Vec<Warning>)>,
}
