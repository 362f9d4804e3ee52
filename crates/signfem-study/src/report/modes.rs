//! The report of `modes`.

use super::{MeshSize, Timings};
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
    /// The modes, the farthest from −1 first.
    pub modes: Vec<Mode>,
    /// The time taken.
    pub timings: Timings,
}

/// A resonance of the geometry.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Mode {
    /// κ = ε₋/ε₊; in an applied field, ε₊ is the host's.
    pub contrast: f64,
    /// Its relative error.
    pub estimate: f64,
    /// How many modes have this contrast. Each of them is listed.
    pub multiplicity: usize,
    /// On a solid of revolution, the m of cos mφ.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub azimuthal_order: Option<usize>,
}
