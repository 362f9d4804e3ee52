//! Everything that is read from a solution.

use num_complex::Complex64;
use signfem_space::Scalar;

use super::emission::Emission;
use super::response::Response;
use super::scattering::Scattering;
use crate::estimate::Estimates;

/// The outputs of a solve or of a sweep's point, with their estimates.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Outputs<T> {
    /// The value and gradient at each probe.
    pub probes: Vec<(T, [T; 3])>,
    /// If a field is applied.
    pub response: Option<Response<T>>,
    /// If there is an emitter.
    pub emission: Option<Emission>,
    /// Of a [lattice](crate::Transmission::lattice). The estimate of the gradient is then the largest of all axes.
    pub effective: Option<[[T; 3]; 3]>,
    /// In a wave.
    pub scattering: Option<Scattering>,
    /// In a field or a wave, each region's loss. Times the host's wavenumber, it is that region's part of the
    /// absorption cross section. A substrate's is left at zero.
    pub losses: Vec<f64>,
    /// The relative error of each of those but the losses.
    pub estimates: Estimates,
}

impl<T: Scalar> Outputs<T> {
    /// The same in complex numbers.
    pub fn to_complex(&self) -> Outputs<Complex64> {
        let vector = |vector: [T; 3]| vector.map(Into::into);
        Outputs {
            probes: (self.probes.iter())
                .map(|&(value, gradient)| (value.into(), vector(gradient)))
                .collect(),
            response: self.response.map(Response::into_complex),
            emission: self.emission,
            effective: self.effective.map(|rows| rows.map(vector)),
            scattering: self.scattering.clone(),
            losses: self.losses.clone(),
            estimates: self.estimates.clone(),
        }
    }
}
