//! The report of `sweep`.

use super::{
    Complex, CrossSection, Decay, Effective, Errors, Measured, Peak, Probe, Response, Scattered,
    Timings, released,
};
use crate::answer::Answer;
use crate::outputs::Outputs;
use crate::warning::{texts, words};
use serde::Serialize;

/// The report of `sweep`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Sweep {
    /// The parameter that was varied.
    pub parameter: String,
    /// In a sweep over two, the other. The points run through the first for each value of this one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub second_parameter: Option<String>,
    /// The measured spectrum that is laid over it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub measured: Option<Measured>,
    /// Whether all points were solved on a reduced basis, and so shared a factorisation or a multigrid.
    pub factorised_once: bool,
    /// Whether every iteration reached its tolerance.
    pub converged: bool,
    /// One for each value that has an answer.
    pub points: Vec<SweepPoint>,
    /// The peaks of the [spectrum](SweepPoint::spectrum).
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub peaks: Vec<Peak>,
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
    /// 2 or 3.
    #[serde(skip)]
    pub dimension: usize,
    /// The time taken.
    pub timings: Timings,
}

/// The answer at one value of a sweep.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SweepPoint {
    /// The parameter's value.
    pub value: f64,
    /// In a sweep over two parameters, the second's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub second_value: Option<f64>,
    /// Every output, by its path in the report. The fields that follow hold some of them too.
    #[serde(flatten, serialize_with = "released::serialize")]
    pub outputs: Outputs,
    /// The solution at the probes.
    #[serde(skip)]
    pub probes: Vec<Probe>,
    /// The polarizability, in an applied field: that of `response`.
    #[serde(skip)]
    pub polarizability: Option<Complex>,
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
    #[serde(skip)]
    pub scattered: Option<Scattered>,
    /// As in `solve`. Every point has one.
    #[serde(skip)]
    pub estimate: Option<f64>,
    /// The polynomial degree.
    pub order: usize,
    /// The free unknowns of the continuous space.
    pub unknowns: usize,
    /// Whether the iteration reached its tolerance.
    pub converged: bool,
    /// This point's reasons for doubt.
    pub warnings: Vec<String>,
    /// A fixed word for each of those.
    pub warning_kinds: Vec<String>,
    /// The errors, if the point was solved by itself and the exact solution is given.
    #[serde(skip)]
    pub error: Option<Errors>,
}

impl SweepPoint {
    pub(crate) fn new(value: f64, answer: Answer) -> Self {
        let outputs = answer.outputs;
        let response = released::response(&outputs);
        Self {
            value,
            second_value: None,
            warning_kinds: words(&answer.warnings),
            probes: released::probes(&outputs),
            polarizability: response.as_ref().map(|response| response.polarizability),
            response,
            decay: released::decay(&outputs),
            effective: released::effective(&outputs),
            scattered: released::scattered(&outputs, Vec::new()),
            estimate: Some(outputs.field_estimate()),
            order: answer.degree,
            unknowns: answer.unknowns,
            converged: answer.converged,
            warnings: texts(&answer.warnings),
            error: released::errors(&outputs),
            outputs,
        }
    }

    /// In a wave, or in a field with a unit and a wavelength.
    pub fn cross_section(&self) -> Option<CrossSection> {
        let in_wave = self
            .scattered
            .as_ref()
            .map(|scattered| scattered.cross_section);
        in_wave.or_else(|| self.response.as_ref()?.cross_section)
    }

    /// What peaks are sought in: its name, its value and its relative error. That is the extinction, or
    /// without a unit the polarizability's imaginary part, or an emitter's whole decay rate, or the mean
    /// imaginary part on the diagonal of a lattice's permittivity.
    pub fn spectrum(&self) -> Option<(&'static str, f64, f64)> {
        released::spectrum(&self.outputs)
    }
}
