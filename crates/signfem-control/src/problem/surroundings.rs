//! What lies beyond the mesh, and what drives the problem from there.

use signfem_mesh::{Facet, Point};

use super::wave::Wave;

#[derive(Debug, Clone)]
pub(crate) enum Surroundings {
    /// Nothing: sources and boundary conditions drive the problem.
    Closed,
    /// The media at these rising `facets` go on to infinity. There is at least one.
    Open {
        facets: Vec<Facet>,
        excitation: Excitation,
    },
    /// Copies of the mesh, in a mean field of one along this axis.
    Lattice { axis: usize },
    /// The host, beyond a circle that is the whole boundary.
    Wave(Wave),
}

/// What drives an open domain.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Excitation {
    /// The potential `−field·(x − center)`.
    Uniform { field: Point, center: Point },
    /// The same in the host, with a substrate below `center`.
    OverSubstrate { field: Point, center: Point },
    /// A point dipole.
    Emitter { position: Point, moment: Point },
}

impl Surroundings {
    /// Those in which modes are sought.
    pub(super) fn undriven(&self) -> Self {
        match self {
            Self::Open { facets, excitation } => Self::Open {
                facets: facets.clone(),
                excitation: excitation.undriven(),
            },
            Self::Closed | Self::Lattice { .. } | Self::Wave(_) => Self::Closed,
        }
    }

    /// Where infinite elements stand, rising.
    pub(crate) fn open_facets(&self) -> &[Facet] {
        match self {
            Self::Open { facets, .. } => facets,
            Self::Closed | Self::Lattice { .. } | Self::Wave(_) => &[],
        }
    }

    pub(crate) fn is_open_at(&self, facet: Facet) -> bool {
        self.open_facets().binary_search(&facet).is_ok()
    }

    /// Whether the field far away still solves the equation with a term `cu`.
    pub(crate) fn allows_reaction(&self) -> bool {
        match self {
            Self::Closed | Self::Wave(_) => true,
            Self::Open { .. } | Self::Lattice { .. } => false,
        }
    }
}

impl Default for Excitation {
    fn default() -> Self {
        Self::Uniform {
            field: [0.0; 3],
            center: [0.0; 3],
        }
    }
}

impl Excitation {
    /// Where the applied potential is zero, or the emitter is.
    pub(crate) fn center(self) -> Point {
        match self {
            Self::Uniform { center, .. } | Self::OverSubstrate { center, .. } => center,
            Self::Emitter { position, .. } => position,
        }
    }

    /// The field in the host, far away.
    pub(crate) fn field(self) -> Point {
        match self {
            Self::Uniform { field, .. } | Self::OverSubstrate { field, .. } => field,
            Self::Emitter { .. } => [0.0; 3],
        }
    }

    pub(crate) fn has_substrate(self) -> bool {
        match self {
            Self::OverSubstrate { .. } => true,
            Self::Uniform { .. } | Self::Emitter { .. } => false,
        }
    }

    /// Whether a part of its potential is left out of the unknowns, as a [`Background`](crate::Background).
    pub(crate) fn has_background(self) -> bool {
        match self {
            Self::OverSubstrate { .. } | Self::Emitter { .. } => true,
            Self::Uniform { .. } => false,
        }
    }

    fn undriven(self) -> Self {
        let (field, center) = ([0.0; 3], self.center());
        if self.has_substrate() {
            Self::OverSubstrate { field, center }
        } else {
            Self::Uniform { field, center }
        }
    }
}
