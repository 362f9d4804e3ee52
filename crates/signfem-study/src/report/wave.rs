//! What a wire does to a wave.

use super::CrossSection;
use serde::Serialize;

/// The cross sections in a wave, and a wire's far field.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Scattered {
    /// Lengths, or in 3D areas, in the problem's unit.
    pub cross_section: CrossSection,
    /// For each degree; empty in a sweep, and in 3D.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub far_field: Vec<FarField>,
}

/// The f with which the scattered field goes like f exp(ikr)/√r, far away in one direction.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct FarField {
    /// In degrees from the x axis.
    pub angle: f64,
    /// Its real part.
    pub re: f64,
    /// Its imaginary part.
    pub im: f64,
    /// |f|²: the scattering cross section in each radian.
    pub intensity: f64,
}
