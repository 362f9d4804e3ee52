//! The report of `modes`.

use super::{Complex, MeshSize, Timings};
use serde::Serialize;

/// The report of `modes`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Modes {
    /// The mesh.
    #[serde(flatten)]
    pub mesh: MeshSize,
    /// The polynomial degree.
    pub order: usize,
    /// Whether they are a wave's quasi-normal modes, and not static resonances.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub quasi_normal: bool,
    /// The unit of the modes' wavelengths, if they have any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<String>,
    /// How far each causal fit is from its table.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub misfits: Vec<super::Misfit>,
    /// The modes, the farthest from −1 first; in a wave, the nearest to its wavelength.
    pub modes: Vec<Mode>,
    /// The time taken.
    pub timings: Timings,
}

/// A resonance of the geometry.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Mode {
    /// κ = ε₋/ε₊; in an applied field, ε₊ is the host's. In a wave it is NaN, and not in the JSON.
    #[serde(skip_serializing_if = "is_nan")]
    pub contrast: f64,
    /// In vacuum. A mode that decays has a positive imaginary part.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub wavelength: Option<Complex>,
    /// Re λ over 2 Im λ.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub quality: Option<f64>,
    /// The relative error of the contrast; in a wave, of the complex wavelength.
    pub estimate: f64,
    /// That of the wavelength, beside a contrast.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub wavelength_estimate: Option<f64>,
    /// That of the quality.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub quality_estimate: Option<f64>,
    /// How many modes have this contrast or wavelength. Each of them is listed.
    pub multiplicity: usize,
    /// On a solid of revolution, the m of cos mφ.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub azimuthal_order: Option<usize>,
}

fn is_nan(number: &f64) -> bool {
    number.is_nan()
}
