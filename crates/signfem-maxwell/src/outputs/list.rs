//! What is reported at one wavelength.
//!
//! Every estimate is a relative error. It holds the mesh, the absorber, the orders left out, the interpolation of the
//! plane waves, the quadrature over directions, and in a sweep the reduced basis.

use num_complex::Complex64;

use crate::warning::Warning;

/// The outputs at one wavelength.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Outputs {
    /// Under a plane wave.
    pub cross_sections: Option<CrossSections>,
    /// With an emitter.
    pub decay: Option<Decay>,
    /// With an electron.
    pub electron: Option<Electron>,
    /// If [`Maxwell::surface`](crate::Maxwell::surface) asked for it.
    pub surface: Option<Surface>,
    /// The field at each probe.
    pub probes: Vec<Probe>,
    /// Why the outputs may be worse than was asked, or than their estimates say.
    pub warnings: Vec<Warning>,
}

/// Powers over the incident irradiance.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct CrossSections {
    /// In the regions; not in the layers.
    pub absorption: f64,
    /// Each region's part of that. Its error is relative to the whole.
    pub region_absorption: Vec<f64>,
    /// Up plus down, without guided waves.
    pub scattering: f64,
    /// Towards +z.
    pub scattering_up: f64,
    /// Towards −z; zero if the substrate is not transparent.
    pub scattering_down: f64,
    /// Absorption plus scattering.
    pub extinction: f64,
    /// Into the aperture above, if one was given.
    pub collected: Option<f64>,
    /// Into the aperture below, if one was given.
    pub collected_below: Option<f64>,
    /// Of all the above. For a part of the scattering that is under a millionth of it, relative to that millionth.
    pub estimate: f64,
    /// The optical theorem's extinction: the work that the background's field does on the regions. If they lie in
    /// lossless slabs, it exceeds `extinction` by what is scattered into guided waves and into the layers' loss.
    pub work: f64,
    /// Of `work`, which the tolerance does not bind.
    pub work_estimate: f64,
}

/// An emitter's powers over that in the host alone.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Decay {
    /// All that it gives off.
    pub total: f64,
    /// Up plus down.
    pub radiative: f64,
    /// Towards +z.
    pub radiative_up: f64,
    /// Towards −z; zero if the substrate is not transparent.
    pub radiative_down: f64,
    /// The rest: absorbed, or guided along the layers. On layers its error is relative to the total.
    pub nonradiative: f64,
    /// The part of that which each region absorbs.
    pub region_absorption: Vec<f64>,
    /// The radiative rate over the total.
    pub quantum_yield: f64,
    /// Into the aperture above, if one was given.
    pub collected: Option<f64>,
    /// Into the aperture below, if one was given.
    pub collected_below: Option<f64>,
    /// Of all the above.
    pub estimate: f64,
}

/// An electron's probabilities for each unit of ln E, where E is the photon's energy. Divide them by E in eV for those per eV.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Electron {
    /// That it loses that energy: EELS.
    pub loss: f64,
    /// That a photon leaves: cathodoluminescence.
    pub photons: f64,
    /// That it enters the aperture above, if one was given.
    pub collected: Option<f64>,
    /// That it enters the aperture below, if one was given.
    pub collected_below: Option<f64>,
    /// Of all the above.
    pub estimate: f64,
}

/// The field on the outer side of a region's surface, under a wave of amplitude 1.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Surface {
    /// The mean of |E|².
    pub intensity: f64,
    /// The mean of |E|⁴.
    pub intensity_squared: f64,
    /// Of both. The tolerance binds it only if the surface has no corner.
    pub estimate: f64,
    /// `None` if the surface has a corner, where the field may be infinite.
    pub largest: Option<Largest>,
}

/// The largest |E| on a surface. Under a mean over lights it is the largest under any of the mean's few members.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Largest {
    /// |E|.
    pub value: f64,
    /// Where it is. For the mean over orientations, the body's axis counts as the z axis.
    pub place: [f64; 3],
    /// Of the value.
    pub estimate: f64,
}

/// The whole electric field at a point.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Probe {
    /// E. Under a mean over lights, each part's root mean square.
    pub field: [Complex64; 3],
    /// The region that it reads; `None` for the host and the layers.
    pub region: Option<usize>,
    /// The length of its error over its own.
    pub estimate: f64,
}

impl Outputs {
    /// The largest of the estimates that the tolerance binds.
    pub fn estimate(&self) -> f64 {
        let powers = (self.cross_sections.iter().map(|sections| sections.estimate))
            .chain(self.decay.iter().map(|decay| decay.estimate))
            .chain(self.electron.iter().map(|electron| electron.estimate))
            .chain(
                self.surface
                    .and_then(|surface| Some(surface.largest?.estimate.max(surface.estimate))),
            );
        powers
            .chain(self.probes.iter().map(|probe| probe.estimate))
            .fold(0.0, f64::max)
    }
}
