//! What a tolerance binds.

use crate::outputs::Outputs;
use crate::warning::{Stop, Warning};
use signfem_problem::Problem;

/// Beside outputs the field needs only to be resolved, so that their estimates can be trusted.
const RESOLVED: f64 = 0.02;
/// The estimate of an integral, such as a cross section, may be so many times below its error: in statics, and in a
/// wave. Where the field is not bound, nothing else keeps those errors within the tolerance.
const INTEGRALS: [f64; 2] = [2.0, 1.5];

/// The accuracy that refinement aims at.
#[derive(Clone, Copy)]
pub(crate) struct Tolerance {
    pub(crate) value: f64,
    /// Where the field is not bound: what its estimate counts for beside outputs.
    field: Option<f64>,
    integrals: f64,
}

impl Tolerance {
    /// It binds the outputs. It binds the field where there are none, or where the field's own error is asked for.
    pub(crate) fn of_outputs(problem: &Problem) -> Option<Self> {
        let value = problem.solver.tolerance?;
        let has_exact = problem.regions.iter().any(|region| region.exact.is_some());
        let has_outputs =
            problem.is_open() || problem.periodic.is_some() || !problem.probes.is_empty();
        let field = (has_outputs && !has_exact).then_some((value / RESOLVED).min(1.0));
        Some(Self {
            value,
            field,
            integrals: INTEGRALS[usize::from(problem.wave.is_some())],
        })
    }

    /// For a solve, which writes its field: a tolerance that was given binds that too.
    pub(crate) fn of_solve(problem: &Problem) -> Option<Self> {
        let tolerance = Self::of_outputs(problem)?;
        let field = (tolerance.field).filter(|_| !problem.solver.is_tolerance_given());
        Some(Self { field, ..tolerance })
    }

    /// For the `problems` that share a mesh: those of a sweep, or a solve's one.
    pub(crate) fn of_all(problems: &[&Problem]) -> Option<Self> {
        match problems {
            [problem] => Self::of_solve(problem),
            _ => Self::of_outputs(problems[0]),
        }
    }

    /// This `share` of it.
    pub(crate) fn times(self, share: f64) -> Self {
        let value = share * self.value;
        Self { value, ..self }
    }

    /// The estimate that will do for any output.
    pub(crate) fn sufficient(self) -> f64 {
        self.value / self.integrals
    }

    /// What multiplies the estimate of the field, and that of an integral, before either is held against the value.
    pub(crate) fn weights(self) -> [f64; 2] {
        self.field.map_or([1.0; 2], |field| [field, self.integrals])
    }

    /// The largest estimate as refinement sees it, which is done when that is at most the value.
    pub(crate) fn worst(self, outputs: &Outputs) -> f64 {
        outputs.worst(self.weights())
    }

    /// That refinement has stopped, if an estimate that it binds is still above it.
    pub(crate) fn warning(self, stop: Stop, outputs: &Outputs) -> Option<Warning> {
        let estimate = outputs.worst([f64::from(self.field.is_none()), 1.0]);
        (estimate > self.value).then_some(Warning::Stopped {
            stop,
            estimate,
            tolerance: self.value,
        })
    }
}
