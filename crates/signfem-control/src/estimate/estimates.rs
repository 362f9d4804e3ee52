//! The estimates of a set of outputs.

/// The relative error of each output. Where one is under 10%, the true error is at most three times it.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Estimates {
    /// Of the gradient over the whole mesh, as in [`Estimate`](crate::Estimate).
    pub field: f64,
    /// Of the polarizability, if a field is applied.
    pub polarizability: Option<f64>,
    /// Of an emitter's two rates: the larger.
    pub emission: Option<f64>,
    /// Of a lattice's effective permittivity: the largest on its diagonal.
    pub effective: Option<f64>,
    /// Of the cross sections in a wave: the largest.
    pub scattering: Option<f64>,
    /// Of each probe: the larger of its value's and its gradient's.
    pub probes: Vec<f64>,
    /// What the errors of each probe's value and gradient are relative to: their sizes, unless those are near zero.
    pub scales: Vec<[f64; 2]>,
    /// In an applied field, about how many times a small relative change of shape changes the outputs.
    pub sensitivity: f64,
    /// The terms of each probe's estimate: the mesh's error, and a reduced basis's.
    pub(crate) probe_terms: Vec<[f64; 2]>,
}

impl Estimates {
    /// The largest of them all.
    pub fn worst(&self) -> f64 {
        (self
            .polarizability
            .iter()
            .chain(&self.emission)
            .chain(&self.effective)
            .chain(&self.scattering)
            .chain(&self.probes))
        .fold(self.field, |worst, &other| worst.max(other))
    }
}
