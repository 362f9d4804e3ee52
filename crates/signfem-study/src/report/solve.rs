//! The report of `solve`.

use super::{
    Decay, Effective, Errors, FarField, MeshSize, Probe, Response, Scattered, Timings, released,
};
use crate::answer::Answer;
use crate::outputs::Outputs;
use serde::{Serialize, Serializer};
use signfem_mesh::Mesh;
use signfem_problem::Problem;

/// The report of `solve`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Solve {
    /// The mesh that was solved on.
    #[serde(flatten)]
    pub mesh: MeshSize,
    /// The unit of length, if the problem has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<String>,
    /// The region that is taken for the host, if an open domain has no key `host`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub host: Option<String>,
    /// How each table of optical constants was understood.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub tables: Vec<String>,
    /// How far each causal fit is from its table.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub misfits: Vec<super::Misfit>,
    /// The polynomial degree.
    pub order: usize,
    /// The free unknowns of the continuous space.
    pub unknowns: usize,
    /// With a wave in 3D, the azimuthal orders that they belong to.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub azimuthal_orders: Vec<usize>,
    /// Under a mean over lights, the one that the fields and the far field belong to, in words.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub field_of: Option<String>,
    /// Those of them on Σ; not counted with a wave in 3D.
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
    /// The estimated relative error of the gradient; in an applied field, relative to the scattered field. With a
    /// wave in 3D, the largest of the outputs' estimates.
    #[serde(skip)]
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
    #[serde(skip)]
    pub error: Option<Errors>,
    /// Every output, by its path in the report. The fields that follow hold some of them too.
    #[serde(flatten, serialize_with = "beside_regions")]
    pub outputs: Outputs,
    /// The solution at the probes.
    #[serde(skip)]
    pub probes: Vec<Probe>,
    /// The response to an applied field.
    #[serde(skip)]
    pub response: Option<Response>,
    /// The rates of an emitter.
    #[serde(skip)]
    pub decay: Option<Decay>,
    /// The effective permittivity of a lattice.
    #[serde(skip)]
    pub effective: Option<Effective>,
    /// What the regions do to a plane wave.
    #[serde(
        rename = "far_field",
        serialize_with = "far_field",
        skip_serializing_if = "lacks_far_field"
    )]
    pub scattered: Option<Scattered>,
    /// With a tolerance, each mesh that was solved on. The last gave this answer.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub steps: Vec<Step>,
    /// The time taken.
    pub timings: Timings,
}

/// How a solve went.
#[derive(Default)]
pub(crate) struct Statistics {
    pub(crate) interface_unknowns: usize,
    pub(crate) azimuthal_orders: Vec<usize>,
    pub(crate) field_of: Option<String>,
    pub(crate) solver: String,
    pub(crate) control_side: Option<String>,
    pub(crate) iterations: usize,
    pub(crate) lambda: Option<f64>,
    pub(crate) cost: Option<f64>,
    pub(crate) control_norm: Option<f64>,
}

impl Solve {
    pub(crate) fn new(
        problem: &Problem,
        mesh: &Mesh,
        answer: Answer,
        statistics: Statistics,
        far_field: Vec<FarField>,
    ) -> Self {
        let mut solve = Self {
            mesh: MeshSize::of(mesh),
            unit: problem.unit.map(|unit| unit.to_string()),
            host: answer.host,
            tables: problem.tables.clone(),
            misfits: super::Misfit::all([problem]),
            order: answer.degree,
            unknowns: answer.unknowns,
            azimuthal_orders: statistics.azimuthal_orders,
            field_of: statistics.field_of,
            interface_unknowns: statistics.interface_unknowns,
            method: problem.solver.method.to_string(),
            solver: statistics.solver,
            control_side: statistics.control_side,
            iterations: statistics.iterations,
            converged: answer.converged,
            estimate: 0.0,
            lambda: statistics.lambda,
            cost: statistics.cost,
            control_norm: statistics.control_norm,
            error: None,
            probes: Vec::new(),
            response: None,
            decay: None,
            effective: None,
            scattered: released::scattered(&answer.outputs, far_field),
            outputs: Outputs(Vec::new()),
            steps: Vec::new(),
            timings: Timings::default(),
        };
        solve.set_outputs(problem, answer.outputs);
        solve
    }

    /// And all that is filled from them.
    pub(crate) fn set_outputs(&mut self, problem: &Problem, outputs: Outputs) {
        let outputs = outputs.with_molar_extinction(problem.unit);
        let mut by_region = outputs.tree().take("regions").unwrap_or_default();
        for region in &mut self.mesh.regions {
            region.outputs = by_region.take(&region.name).unwrap_or_default();
        }
        self.estimate = outputs.field_estimate();
        self.error = released::errors(&outputs);
        self.probes = released::probes(&outputs);
        self.response = released::response(&outputs);
        self.decay = released::decay(&outputs);
        self.effective = released::effective(&outputs);
        self.scattered =
            (self.scattered.take()).and_then(|old| released::scattered(&outputs, old.far_field));
        self.outputs = outputs;
    }
}

/// Those under `regions` stand with the mesh's.
fn beside_regions<S: Serializer>(outputs: &Outputs, serializer: S) -> Result<S::Ok, S::Error> {
    let mut keys = released::keys(outputs);
    keys.take("regions");
    keys.serialize(serializer)
}

fn lacks_far_field(scattered: &Option<Scattered>) -> bool {
    (scattered.as_ref()).is_none_or(|scattered| scattered.far_field.is_empty())
}

fn far_field<S: Serializer>(
    scattered: &Option<Scattered>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(scattered.iter().flat_map(|scattered| &scattered.far_field))
}

/// One mesh of an adaptive solve.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Step {
    /// The number of vertices.
    pub vertices: usize,
    /// The number of cells.
    pub cells: usize,
    /// The free unknowns of the continuous space.
    pub unknowns: usize,
    /// The estimated relative error of the gradient.
    pub estimate: f64,
    /// The errors, if the exact solution is given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<Errors>,
}

impl Step {
    pub(crate) fn of(answer: &Answer, mesh: &Mesh) -> Self {
        Self {
            vertices: mesh.vertex_count(),
            cells: mesh.cell_count(),
            unknowns: answer.unknowns,
            estimate: answer.outputs.field_estimate(),
            error: released::errors(&answer.outputs),
        }
    }
}
