//! The solution at a point.

use serde::{Deserialize, Serialize};

/// The solution at a point. The imaginary parts are there if the problem is complex.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Probe {
    /// The point.
    pub point: Vec<f64>,
    /// The real part of u.
    pub value: f64,
    /// The imaginary part of u.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value_im: Option<f64>,
    /// The real part of ∇u.
    pub gradient: Vec<f64>,
    /// The imaginary part of ∇u.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gradient_im: Option<Vec<f64>>,
    /// The relative error of u or of ∇u, whichever is larger.
    pub estimate: f64,
    #[serde(skip)]
    pub(super) uncertainties: [f64; 2],
}

impl Probe {
    /// The sizes of the errors of u and of ∇u.
    pub fn uncertainties(&self) -> [f64; 2] {
        self.uncertainties
    }

    /// |E| = |∇u|, with the imaginary part taken in.
    pub fn field_strength(&self) -> f64 {
        let slopes = self
            .gradient
            .iter()
            .chain(self.gradient_im.iter().flatten());
        slopes.map(|slope| slope * slope).sum::<f64>().sqrt()
    }
}
