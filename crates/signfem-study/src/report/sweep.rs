//! The report of `sweep`.

use super::{Complex, Errors, Probe, Response, Timings};
use serde::Serialize;

/// The report of `sweep`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Sweep {
    /// The parameter that was varied.
    pub parameter: String,
    /// Whether all points were solved on a reduced basis, and so shared a factorisation or a multigrid.
    pub factorised_once: bool,
    /// Whether every iteration reached its tolerance.
    pub converged: bool,
    /// One for each value that has an answer.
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
    /// The polarizability, in an applied field: that of `response`.
    #[serde(skip)]
    pub polarizability: Option<Complex>,
    /// The response to an applied field.
    #[serde(flatten)]
    pub response: Option<Response>,
    /// As in `solve`. Every point has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub estimate: Option<f64>,
    /// The polynomial degree.
    pub order: usize,
    /// The free unknowns of the continuous space.
    pub unknowns: usize,
    /// Whether the iteration reached its tolerance.
    pub converged: bool,
    /// This point's reasons for doubt.
    pub warnings: Vec<String>,
    /// The errors, if the point was solved by itself and the exact solution is given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<Errors>,
}
