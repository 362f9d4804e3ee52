//! What may change from one point of a sweep to the next.

use num_complex::Complex64;
use signfem_layers::{Medium, Polarization, Stack};
use signfem_mesh::Point;

use super::axes::{Axes, unit};
use crate::error::MaxwellError;

/// What everything is made of, at one wavelength.
#[derive(Debug, Clone, PartialEq)]
pub struct Materials {
    pub(crate) stack: Stack,
    pub(crate) regions: Vec<Medium>,
}

impl Materials {
    /// The background, and the medium of each of the body's regions.
    pub fn new(stack: Stack, regions: impl Into<Vec<Medium>>) -> Self {
        Self {
            stack,
            regions: regions.into(),
        }
    }

    /// The medium of each *material*: the regions, and then the slabs.
    pub(crate) fn media(&self) -> Vec<Medium> {
        [&self.regions, self.stack.media()].concat()
    }

    pub(crate) fn check(&self, regions: usize, axes: &Axes) -> Result<(), MaxwellError> {
        let slabs = self.stack.media();
        let is_backward = |slab: usize| slabs[slab].epsilon.re < 0.0 && slabs[slab].mu.re < 0.0;
        if self.regions.len() != regions {
            Err(MaxwellError::MediumCount {
                regions,
                media: self.regions.len(),
            })
        } else if !self.regions.iter().all(Medium::is_valid) {
            Err(signfem_layers::StackError::Medium.into())
        } else if slabs.len() > 1 && axes.units[2][2] < 1.0 {
            Err(MaxwellError::TiltedAxis)
        } else if is_backward(0) || is_backward(slabs.len() - 1) {
            Err(MaxwellError::NegativeIndex)
        } else {
            Ok(())
        }
    }
}

/// What drives the field.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Light {
    /// A plane wave of amplitude 1, with phase 0 at the origin, as if no layer were there.
    Wave {
        /// Where it travels; of any length. With a part along +z it comes from below.
        direction: Point,
        /// Its E; of any length.
        polarization: [Complex64; 3],
    },
    /// The mean over all linear polarizations of a plane wave.
    Unpolarized {
        /// Where it travels.
        direction: Point,
    },
    /// The mean over all directions and polarizations, in a uniform host. That is the mean over the body's orientations.
    Average,
    /// An electric point dipole. Off the axis it takes about its distance from there, over that from the nearest
    /// interface, times five azimuthal orders.
    Emitter {
        /// Where it is.
        position: Point,
        /// Its moment over ε₀.
        moment: [Complex64; 3],
    },
    /// The mean over all directions of an emitter's moment.
    RandomEmitter {
        /// Where it is.
        position: Point,
    },
    /// An electron that flies towards +z, in a uniform and lossless host. The body's axis must be parallel to its path.
    Electron {
        /// Its kinetic energy in keV.
        energy: f64,
        /// The x and y of its path.
        position: [f64; 2],
        /// The standard deviation of a Gaussian beam, along x and along y. With 0 the path must pass outside the body's
        /// greatest radius. Through a body the loss grows with the logarithm of 1/`width`, which is the cut-off of the momentum.
        width: f64,
    },
}

impl Light {
    /// A plane wave whose E lies along s = z × `direction`, or along p = `direction` × s. For a ray along z, s is y.
    pub fn wave(direction: Point, polarization: Polarization) -> Self {
        let ray = unit(direction).unwrap_or_default();
        let s = Axes::new([0.0; 3], [0.0, 0.0, 1.0], ray).units[1];
        let field = match polarization {
            Polarization::S => s,
            Polarization::P => signfem_mesh::vector::cross(ray, s),
        };
        Light::Wave {
            direction,
            polarization: field.map(Complex64::from),
        }
    }

    /// An emitter with a real moment.
    pub fn emitter(position: Point, moment: Point) -> Self {
        Light::Emitter {
            position,
            moment: moment.map(Complex64::from),
        }
    }
}

/// The wavelength, the materials and the light.
#[derive(Debug, Clone, PartialEq)]
pub struct Conditions {
    pub(crate) wavelength: f64,
    pub(crate) materials: Materials,
    pub(crate) light: Light,
}

impl Conditions {
    /// At a `wavelength` in vacuum, in the body's unit of length.
    pub fn new(wavelength: f64, materials: Materials, light: Light) -> Self {
        Self {
            wavelength,
            materials,
            light,
        }
    }
}
