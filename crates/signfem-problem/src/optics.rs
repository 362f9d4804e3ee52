//! What only Maxwell's equations in 3D have: the light, the layers, and the solids' axis.

use crate::{Located, Permittivity};
use signfem_expression::{Complex64, Expression};

/// A `[wave]` in 3D. The regions are solids of revolution, and neither the host nor the substrate is among them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Optics {
    /// What drives the field.
    pub light: Illumination,
    /// The films, in the order of the file.
    pub layers: Vec<Located<Layer>>,
    /// The host's permeability.
    pub host_mu: Option<Located<Expression>>,
    /// What the regions' meridians are turned about.
    pub axis: Axis,
    /// The numerical apertures of the objectives above and below.
    pub apertures: [Option<Located<f64>>; 2],
}

/// What drives the field in 3D.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Illumination {
    /// A plane wave of amplitude 1.
    #[non_exhaustive]
    Wave {
        /// Where it travels; of any length.
        direction: Located<[f64; 3]>,
        /// Where its E points.
        polarization: Located<Polarized>,
    },
    /// The mean over all directions and polarizations, which is that over the regions' orientations.
    Average,
    /// A point dipole.
    #[non_exhaustive]
    Emitter {
        /// Where it is.
        position: Located<[f64; 3]>,
        /// Its moment over ε₀; `None` for the mean over all directions.
        moment: Option<[Complex64; 3]>,
        /// Its quantum yield in the host alone.
        quantum_yield: f64,
    },
    /// An electron that flies towards +z.
    #[non_exhaustive]
    Electron {
        /// Its kinetic energy in keV.
        energy: Located<f64>,
        /// The x and y of its path.
        position: Located<[f64; 2]>,
        /// The standard deviation of a Gaussian beam; it may be zero.
        width: f64,
    },
}

/// Where the E of a wave in 3D points.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Polarized {
    /// Along z × direction; for a ray along z, along y.
    S,
    /// Along direction × s.
    P,
    /// Along this vector, of any length.
    Along([Complex64; 3]),
    /// The mean over all those.
    Unpolarized,
}

/// A `[[layer]]` table: an infinite film.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Layer {
    /// The z of its lower face.
    pub bottom: f64,
    /// That of its upper one.
    pub top: f64,
    /// A constant scalar.
    pub epsilon: Located<Permittivity>,
    /// Its permeability.
    pub mu: Option<Located<Expression>>,
}

/// A line in space. A meridian's heights are measured along it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Axis {
    /// Its point that is nearest to the origin, where the height is zero.
    pub foot: [f64; 3],
    /// A unit vector.
    pub direction: [f64; 3],
}

impl Axis {
    pub(crate) const Z: Self = Self {
        foot: [0.0; 3],
        direction: [0.0, 0.0, 1.0],
    };
}
