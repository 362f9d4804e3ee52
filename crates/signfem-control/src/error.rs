//! Why a problem is refused, or could not be solved.

use signfem_assembly::AssemblyError;
use signfem_mesh::vector::describe;
use signfem_mesh::{Mesh, Point};
use signfem_solvers::SolverError;

/// What is wrong with a coefficient at a point.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Flaw {
    /// It is infinite or not a number.
    #[error("is not finite")]
    NotFinite,
    /// It is zero, or negligible beside the rest of its region.
    #[error("vanishes")]
    Vanishes,
    /// Its real part has the other sign elsewhere in the region.
    #[error("changes sign")]
    ChangesSign,
    /// It is a matrix that is neither positive nor negative definite.
    #[error("is indefinite")]
    Indefinite,
    /// It is a matrix that is not symmetric.
    #[error("is not symmetric")]
    NotSymmetric,
    /// It has to be positive, and is not.
    #[error("is not positive")]
    NotPositive,
    /// In a wave, it is so large that the field changes within a layer that no mesh resolves.
    #[error(
        "is too large for a wave (no mesh resolves its skin depth, and waves have no perfect conductor)"
    )]
    Impenetrable,
}

/// Which of the given data are at fault.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantity {
    /// The coefficient `ε`.
    Epsilon,
    /// The source `f`.
    Source,
    /// A boundary condition's value or `α`.
    BoundaryCondition,
    /// The solution that errors are measured against.
    ExactSolution,
    /// Tikhonov's `ε̃`.
    Extension,
    /// The reaction `c`; in a wave, what makes it.
    Reaction,
    /// The permeability.
    Mu,
}

impl Quantity {
    fn name(self) -> &'static str {
        match self {
            Self::Epsilon => "epsilon",
            Self::Source => "the source",
            Self::BoundaryCondition => "the boundary condition",
            Self::ExactSolution => "the exact solution",
            Self::Extension => "the extension",
            Self::Reaction => "the reaction",
            Self::Mu => "mu",
        }
    }
}

/// Why a transmission problem was refused, or could not be solved.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ControlError {
    /// A list does not have one entry for each region of the mesh.
    #[error("{given} entries were given for {regions} regions")]
    RegionCount {
        /// The list's length.
        given: usize,
        /// The mesh's regions.
        regions: usize,
    },
    /// Given data cannot be used at some point.
    #[error("in region `{region}`, {quantity} {flaw} at {}", describe(.point))]
    #[non_exhaustive]
    Data {
        /// The region's name.
        region: String,
        /// Which data.
        subject: Quantity,
        /// The same in words.
        quantity: &'static str,
        /// What is wrong.
        flaw: Flaw,
        /// Where: two or three coordinates.
        point: Vec<f64>,
    },
    /// A boundary condition was given on a facet inside the mesh.
    #[error("a boundary condition lies inside the domain, near {}", describe(.0))]
    InteriorCondition(Vec<f64>),
    /// With only Neumann conditions, the sources must balance the flux through the boundary.
    #[error(
        "the Neumann data are incompatible with the source: with no Dirichlet or Robin condition, \
         ∫f + ∫g must vanish, but it is {:.1}% of ∫|f| + ∫|g|", 100.0 * .0
    )]
    Incompatible(f64),
    /// The problem is outside what the chosen method or analysis covers.
    #[error("{0}")]
    Unsupported(&'static str),
    /// A region's `ε` is too far above that of its surroundings, and it is not a perfect conductor either.
    #[error(
        "region `{region}` has a contrast of {contrast:.0e} to its surroundings, and rounding would swamp the answer. \
         It cannot be taken as a perfect conductor here: use a smaller contrast"
    )]
    #[non_exhaustive]
    Contrast {
        /// The region's name.
        region: String,
        /// The ratio of the coefficients' sizes.
        contrast: f64,
    },
    /// The weight of Tikhonov's penalty is not a positive number.
    #[error("lambda must be positive and finite, not {0}")]
    Lambda(f64),
    /// The solve would exceed the memory limit.
    #[error("the solver needs {} of memory, and {} are available: use a coarser mesh or a lower order", amount(*.needed), amount(*.available))]
    Memory {
        /// Bytes.
        needed: usize,
        /// Bytes.
        available: usize,
    },
    /// The discrete problem has no solution.
    #[error(
        "the discrete problem is singular: the contrast is at a resonance of the geometry or of the mesh"
    )]
    Singular,
    /// The problem is real, but its answer is not.
    #[error(
        "a contrast lies in a corner's critical interval, where the answer is complex: use complex numbers"
    )]
    Absorbing,
    /// A factorisation failed.
    #[error(transparent)]
    Solver(SolverError),
}

impl From<SolverError> for ControlError {
    fn from(error: SolverError) -> Self {
        match error {
            SolverError::MemoryLimit { needed, available } => Self::Memory { needed, available },
            error => Self::Solver(error),
        }
    }
}

impl ControlError {
    /// Whether the fault lies in what was asked, rather than in the computation.
    pub fn is_bad_input(&self) -> bool {
        !matches!(
            self,
            Self::Memory { .. } | Self::Singular | Self::Absorbing | Self::Solver(_)
        )
    }

    /// From a reduced basis, whose vectors fail to be finite only where the problem is singular.
    pub(crate) fn of_basis(error: SolverError) -> Self {
        match error {
            SolverError::Singular => Self::Singular,
            error => error.into(),
        }
    }

    pub(crate) fn data(
        mesh: &Mesh,
        region: usize,
        subject: Quantity,
        flaw: Flaw,
        point: Point,
    ) -> Self {
        Self::Data {
            region: mesh.region_names()[region].clone(),
            subject,
            quantity: subject.name(),
            flaw,
            point: point[..mesh.dimension()].to_vec(),
        }
    }

    /// The same where the flaw is the whole region's: at its first cell.
    pub(crate) fn throughout(mesh: &Mesh, region: usize, subject: Quantity, flaw: Flaw) -> Self {
        let cell = (0..mesh.cell_count()).find(|&cell| mesh.region(cell) == region);
        Self::data(
            mesh,
            region,
            subject,
            flaw,
            mesh.centroid(cell.unwrap_or(0)),
        )
    }

    pub(crate) fn assembling(mesh: &Mesh, quantity: Quantity, error: AssemblyError) -> Self {
        match error {
            AssemblyError::NotFinite { region, point } => {
                Self::data(mesh, region, quantity, Flaw::NotFinite, point)
            }
            _ => Self::Unsupported("the data cannot be assembled"),
        }
    }
}

pub(crate) fn check_region_count(mesh: &Mesh, given: usize) -> Result<(), ControlError> {
    let regions = mesh.region_names().len();
    if given == regions {
        Ok(())
    } else {
        Err(ControlError::RegionCount { given, regions })
    }
}

fn amount(bytes: usize) -> String {
    match bytes as f64 {
        bytes @ 1e9.. => format!("{:.2} GB", bytes / 1e9),
        bytes @ 1e6.. => format!("{:.1} MB", bytes / 1e6),
        bytes => format!("{:.0} kB", bytes / 1e3),
    }
}
