//! What a scene is made of.

use super::dispersion::Dispersion;
use super::solid::Form;
use crate::{Boundary, Emitter, Hole, Illumination, Located, MeshSource, Name, Origin, Wave};
use signfem_expression::Expression;

/// A `[[region]]` table. Its fields are those of a [`Region`](crate::Region).
#[derive(Clone, Debug)]
pub(crate) struct Body {
    pub(crate) name: Located<Name>,
    pub(crate) forms: Vec<Located<Form>>,
    pub(crate) size: Option<f64>,
    pub(crate) z: Option<[f64; 2]>,
    pub(crate) epsilon: Located<Dispersion>,
    pub(crate) reaction: Option<Located<Expression>>,
    pub(crate) mu: Option<Located<Dispersion>>,
    /// `None` if it is manufactured.
    pub(crate) source: Located<Option<Expression>>,
    pub(crate) exact: Option<Located<Expression>>,
}

/// What lies around the bodies, and what drives them.
#[derive(Clone, Debug)]
pub(crate) struct Surroundings {
    pub(crate) excitation: Excitation,
    pub(crate) host: Option<Located<Dispersion>>,
    /// Where `[field]` has `"average"` in place of a direction.
    pub(crate) average: Option<Origin>,
    pub(crate) substrate: Option<Located<HalfSpace>>,
    pub(crate) layers: Vec<Located<Film>>,
}

#[derive(Clone, Debug)]
pub(crate) enum Excitation {
    /// A closed domain's sources, and these conditions.
    Boundaries(Vec<Located<Boundary>>),
    Uniform(Located<Vec<f64>>),
    Emitter(Located<Emitter>),
    Wave(Located<Wave>),
    /// A `[wave]` in 3D, with the host's μ.
    Light(Box<Located<Illumination>>, Option<Located<Dispersion>>),
    /// A mean field along each axis of a lattice.
    Periodic(Origin),
}

#[derive(Clone, Debug)]
pub(crate) struct HalfSpace {
    pub(crate) epsilon: Located<Dispersion>,
    pub(crate) mu: Option<Located<Dispersion>>,
    pub(crate) top: f64,
}

/// A `[[layer]]`: the half-space's part above the `bottom`.
#[derive(Clone, Debug)]
pub(crate) struct Film {
    pub(crate) under: HalfSpace,
    pub(crate) bottom: f64,
}

/// `[mesh]` and `[[hole]]`.
#[derive(Clone, Debug)]
pub(crate) struct Meshing {
    /// `None` if signfem chooses the mesh.
    pub(crate) source: Located<Option<MeshSource>>,
    pub(crate) refine: Located<usize>,
    pub(crate) holes: Vec<Hole>,
}

/// `[output]`.
#[derive(Clone, Debug)]
pub(crate) struct Readout {
    pub(crate) probes: Vec<Located<Vec<f64>>>,
    pub(crate) side: Option<Located<Name>>,
    pub(crate) surface: Option<Located<Name>>,
    /// Above and below.
    pub(crate) apertures: [Option<Located<f64>>; 2],
}
