//! The report of `sweep`.

use super::{Complex, Errors, Probe, Timings};
use serde::Serialize;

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
