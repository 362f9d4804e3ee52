//! Why a problem was refused.

use signfem_layers::{Side, StackError};
use signfem_mesh::LayoutError;
use signfem_solvers::SolverError;
use signfem_space::SpaceError;

/// Why Maxwell's equations were not solved. Regions are counted from zero.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum MaxwellError {
    /// A number is out of its range.
    #[error("{name} must be {expected}")]
    Value {
        /// What it is.
        name: &'static str,
        /// What it should be.
        expected: &'static str,
    },
    /// There is nothing to scatter a plane wave, or to have modes.
    #[error("there is no region")]
    Empty,
    /// There is not one medium for each region.
    #[error("there are {media} media for {regions} regions")]
    MediumCount {
        /// The regions of the body.
        regions: usize,
        /// The media that were given.
        media: usize,
    },
    /// A shape of this region makes no sense, or has nothing at r > 0.
    #[error(
        "the shape of `{0}` needs finite, positive sizes, and a part on the side r > 0 of the axis"
    )]
    Shape(String),
    /// An option names a region that the body does not have.
    #[error("there is no region `{0}`")]
    UnknownRegion(String),
    /// The polarization is not across the ray.
    #[error("the polarization has a part along the ray: it must be perpendicular to the direction")]
    Polarization,
    /// The light would come out of a medium that absorbs it.
    #[error("the light would come out of the {}, which is not transparent", match .0 { Side::Above => "host", Side::Below => "substrate" })]
    Opaque(Side),
    /// The light runs along the layers, and so never meets them.
    #[error("the light grazes the layers: its direction needs a part along z")]
    Grazing,
    /// The absorber would amplify the waves of a half-space whose ε and μ are both negative.
    #[error("a host or substrate with a negative index is not supported")]
    NegativeIndex,
    /// The layers and the body have no common axis.
    #[error("over layers, the axis of a solid of revolution must point along +z")]
    TiltedAxis,
    /// The emitter is so near to an interface or a probe, for its distance from the axis, that it would take too many orders.
    #[error(
        "the emitter lies too far off the axis for its distance from the nearest surface, or from a probe's circle round the axis: it would take hundreds of azimuthal orders"
    )]
    EmitterOffAxis,
    /// The beam is so near to the surface, or so narrow, that it would take too many orders.
    #[error(
        "the beam would take hundreds of azimuthal orders: move it farther from the surface, or widen it"
    )]
    NarrowBeam,
    /// What has a place or a direction has no mean over the body's orientations.
    #[error(
        "the mean over all orientations needs a uniform host, and has no probes and no aperture"
    )]
    Average,
    /// The surface's means are over those of an incident wave.
    #[error("the means over a surface need a plane wave")]
    SurfaceWithoutWave,
    /// Later solids cover all of the region whose surface was asked for.
    #[error("the region `{0}` is hidden by others, and has no surface")]
    NoSurface(String),
    /// The electron would cross layers, or lose energy all along its path.
    #[error(
        "an electron needs a uniform host without loss: layers and substrates are not supported"
    )]
    ElectronMedium,
    /// The electron's path is not parallel to the axis.
    #[error("an electron flies along z, and the axis of the solids must be parallel to that")]
    ElectronAcrossAxis,
    /// The loss of a beam without a width is not finite in a body.
    #[error(
        "the electron passes within the solids' greatest radius: give the beam a width, which sets the cut-off of its loss"
    )]
    ElectronThrough,
    /// The electron is faster than light in the host.
    #[error(
        "the electron is faster than light in the host, and would emit Cherenkov light all along its path"
    )]
    Cherenkov,
    /// Spherical waves need a host in which they travel.
    #[error("a T-matrix needs a uniform host without loss")]
    TMatrixHost,
    /// The points of a sweep cannot share a mesh.
    #[error(
        "the points of a sweep must have their layers at the same heights, and the same emitter's position or none"
    )]
    UnlikePoints,
    /// The first mesh would not fit in the memory.
    #[error(
        "the problem is {wavelengths:.1} wavelengths across, and needs more than the {cells} cells that fit in the memory"
    )]
    TooLarge {
        /// The extent of the regions, layers and probes.
        wavelengths: f64,
        /// The most cells that fit.
        cells: usize,
    },
    /// The background's waves cannot be interpolated across a region.
    #[error("a region spans too many wavelengths or skin depths of the medium that it lies in")]
    Background,
    /// The body is lost in the rounding of the absorber's coordinates.
    #[error(
        "the body is only {wavelengths:.1e} wavelengths across: check the unit, or solve the quasi-static problem"
    )]
    TooSmall {
        /// Its diameter.
        wavelengths: f64,
    },
    /// The stack or an emitter in it makes no sense.
    #[error(transparent)]
    Stack(#[from] StackError),
    /// The shapes could not be meshed.
    #[error(transparent)]
    Layout(#[from] LayoutError),
    /// The degree is out of range.
    #[error(transparent)]
    Space(#[from] SpaceError),
    /// The system is singular, or too large for the memory.
    #[error(transparent)]
    Solver(#[from] SolverError),
}

/// Refuses a value unless it `holds`.
pub(crate) fn require(
    holds: bool,
    name: &'static str,
    expected: &'static str,
) -> Result<(), MaxwellError> {
    holds
        .then_some(())
        .ok_or(MaxwellError::Value { name, expected })
}

pub(crate) fn require_positive(value: f64, name: &'static str) -> Result<(), MaxwellError> {
    require(
        value > 0.0 && value.is_normal(),
        name,
        "positive and finite",
    )
}
