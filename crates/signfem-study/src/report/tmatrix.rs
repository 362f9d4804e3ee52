//! The report of `tmatrix`.

use super::Timings;
use serde::Serialize;

/// The report of `tmatrix`. The matrices themselves are in its file.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TMatrix {
    /// The highest l of the spherical waves.
    pub degree: usize,
    /// The unit of the wavelengths.
    pub unit: Option<String>,
    /// One for each wavelength.
    pub points: Vec<TMatrixPoint>,
    /// The time taken.
    pub timings: Timings,
}

/// The errors of the T-matrix at one wavelength, as Frobenius norms over its own.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct TMatrixPoint {
    /// In vacuum.
    pub wavelength: f64,
    /// That of its elements' errors.
    pub estimate: f64,
    /// That of the highest degree's rows and columns, which stand for those left out.
    pub truncation: f64,
}
