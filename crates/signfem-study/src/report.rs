//! The reports. They serialise to the JSON that the commands print, under these names.

mod trust;

pub use crate::converge::Measure;
pub use crate::digits::{place, rounded};
pub use trust::{Check, Convergence, Corner, Rates, Step};

use serde::{Serialize, Serializer};
use signfem_mesh::Mesh;
use signfem_space::Complex64;
use std::ops::Deref;

/// What every report has, around what its command adds. It dereferences to the latter.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report<T> {
    /// The version of the report's layout.
    pub format: u32,
    /// Reasons to doubt the answer; empty when all is well.
    pub warnings: Vec<String>,
    /// The command's own keys.
    #[serde(flatten)]
    pub body: T,
    /// The files written.
    pub files: Vec<String>,
}

impl<T> Report<T> {
    /// A report that names no file.
    pub fn new(body: T, warnings: Vec<String>) -> Self {
        Self {
            format: signfem_problem::FORMAT,
            warnings,
            body,
            files: Vec::new(),
        }
    }
}

impl<T> Deref for Report<T> {
    type Target = T;
    fn deref(&self) -> &T {
        &self.body
    }
}

/// The size of a mesh.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct MeshSize {
    /// 2 or 3.
    pub dimension: usize,
    /// The number of vertices.
    pub vertices: usize,
    /// The number of cells.
    pub cells: usize,
    /// The h of `lambda`.
    pub longest_edge: f64,
    /// The regions; in JSON, by name.
    #[serde(serialize_with = "by_name")]
    pub regions: Vec<RegionSize>,
}

impl MeshSize {
    pub(crate) fn of(mesh: &Mesh) -> Self {
        let (measures, longest_edge) =
            rayon::join(|| mesh.region_measures(), || mesh.longest_edge());
        let mut regions: Vec<_> = (mesh.region_names().iter().zip(measures))
            .map(|(name, measure)| RegionSize {
                name: name.clone(),
                cells: 0,
                measure,
            })
            .collect();
        (0..mesh.cell_count()).for_each(|cell| regions[mesh.region(cell)].cells += 1);
        Self {
            dimension: mesh.dimension(),
            vertices: mesh.vertex_count(),
            cells: mesh.cell_count(),
            longest_edge,
            regions,
        }
    }
}

/// The size of a region.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RegionSize {
    /// Its name.
    #[serde(skip)]
    pub name: String,
    /// The number of its cells.
    pub cells: usize,
    /// Its area or volume.
    pub measure: f64,
}

fn by_name<S: Serializer>(regions: &[RegionSize], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(regions.iter().map(|region| (&region.name, region)))
}

/// The report of `mesh`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Description {
    /// The counts.
    #[serde(flatten)]
    pub mesh: MeshSize,
    /// The smallest angle, in degrees.
    pub min_angle: f64,
    /// Whether some cells are curved.
    pub curved: bool,
    /// The names that a boundary condition can select.
    pub facet_groups: Vec<String>,
    /// The time taken.
    pub timings: Timings,
}

/// The report of `solve`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Solve {
    /// The mesh that was solved on.
    #[serde(flatten)]
    pub mesh: MeshSize,
    /// The polynomial degree.
    pub order: usize,
    /// The free unknowns of the continuous space.
    pub unknowns: usize,
    /// Those of them on Σ.
    pub interface_unknowns: usize,
    /// The method.
    pub method: String,
    /// The solver that was used.
    pub solver: String,
    /// The control side that was used; none for Galerkin's method, or without an interface.
    pub control_side: Option<String>,
    /// The minimiser's iterations; 0 for a direct solve.
    pub iterations: usize,
    /// Whether the iteration reached its tolerance.
    pub converged: bool,
    /// The estimated relative error of the gradient.
    pub estimate: f64,
    /// Tikhonov's λ.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lambda: Option<f64>,
    /// Tikhonov's cost J at the minimiser.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost: Option<f64>,
    /// The norm of Tikhonov's control.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub control_norm: Option<f64>,
    /// The errors, if the exact solution is given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<Errors>,
    /// The solution at the probes.
    pub probes: Vec<Probe>,
    /// The response to an applied field.
    #[serde(flatten)]
    pub response: Option<Response>,
    /// With a tolerance, each mesh that was solved on. The last gave this answer.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub steps: Vec<Step>,
    /// The time taken.
    pub timings: Timings,
}

/// Relative errors.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Errors {
    /// ‖u − uₕ‖ / ‖u‖
    pub l2: f64,
    /// ‖∇(u − uₕ)‖ / ‖∇u‖
    pub h1: f64,
}

/// The solution at a point. The imaginary parts are there if the problem is complex.
#[derive(Clone, Debug, Serialize)]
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
}

/// A complex number.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Complex {
    /// The real part.
    pub re: f64,
    /// The imaginary part.
    pub im: f64,
}

impl From<Complex64> for Complex {
    fn from(Complex64 { re, im }: Complex64) -> Self {
        Self { re, im }
    }
}

/// What a particle does in a uniform field E₀, with ε_h the host's ε.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Response {
    /// ∫ (ε − ε_h)/ε_h E·E₀ / |E₀|²
    pub polarizability: Complex,
    /// ∫ Im ε |E|² / (ε_h |E₀|²)
    pub absorption: f64,
    /// The largest |E| / |E₀|.
    pub enhancement: Enhancement,
}

/// The hot spot.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Enhancement {
    /// |E| / |E₀| there.
    pub value: f64,
    /// Its place.
    pub point: Vec<f64>,
}

/// The report of `modes`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Modes {
    /// The mesh.
    #[serde(flatten)]
    pub mesh: MeshSize,
    /// The polynomial degree.
    pub order: usize,
    /// The modes, the farthest from −1 first.
    pub modes: Vec<Mode>,
    /// The time taken.
    pub timings: Timings,
}

/// A resonance of the geometry.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Mode {
    /// κ = ε₋/ε₊
    pub contrast: f64,
}

/// The report of `sweep`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Sweep {
    /// The parameter that was varied.
    pub parameter: String,
    /// Whether all points shared one set of sparse factorisations.
    pub factorised_once: bool,
    /// Whether every iteration reached its tolerance.
    pub converged: bool,
    /// One for each value.
    pub points: Vec<SweepPoint>,
    /// The time taken.
    pub timings: Timings,
}

/// The answer at one value of a sweep.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SweepPoint {
    /// The parameter's value.
    pub value: f64,
    /// The solution at the probes.
    pub probes: Vec<Probe>,
    /// The polarizability, in an applied field.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub polarizability: Option<Complex>,
    /// The error estimate, if the point was solved by itself.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub estimate: Option<f64>,
    /// The errors, if the point was solved by itself and the exact solution is given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<Errors>,
}

/// Seconds on the clock. A stage that did not run has 0.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Timings {
    /// Building, reading and refining the mesh.
    pub mesh: f64,
    /// From the mesh in memory to the solution in memory.
    pub solve: f64,
    /// The error estimate.
    pub estimate: f64,
    /// The errors against the exact solution.
    pub error: f64,
    /// Probes, the response to a field, and the checks behind the warnings.
    pub analysis: f64,
    /// Writing the files, but for the report.
    pub output: f64,
    /// The whole command.
    pub total: f64,
}

impl Timings {
    /// Adds the stages of a part of the command.
    pub(crate) fn add(&mut self, part: &Self) {
        self.mesh += part.mesh;
        self.solve += part.solve;
        self.estimate += part.estimate;
        self.error += part.error;
        self.analysis += part.analysis;
        self.output += part.output;
    }
}

/// Runs `work` and adds its duration to `seconds`.
pub(crate) fn timed<R>(seconds: &mut f64, work: impl FnOnce() -> R) -> R {
    let start = std::time::Instant::now();
    let result = work();
    *seconds += start.elapsed().as_secs_f64();
    result
}
