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
    /// κ = ε₋/ε₊
    pub contrast: f64,
}
