//! What a solve gives, and what each point of a sweep gives.

use crate::outputs::{Output, Outputs};
use crate::warning::Warning;
use serde::{Deserialize, Serialize};
use signfem_analysis::Assessment;
use std::sync::Arc;

/// It serialises without loss, for another process with the same version of this crate.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Answer {
    #[serde(with = "Whole")]
    pub(crate) outputs: Outputs,
    pub(crate) warnings: Vec<Warning>,
    /// Of space.
    pub(crate) dimension: usize,
    /// The region that was taken for the host, if the problem names none.
    pub(crate) host: Option<String>,
    pub(crate) degree: usize,
    pub(crate) unknowns: usize,
    pub(crate) converged: bool,
    /// Whether it was solved on a reduced basis.
    pub(crate) is_reduced: bool,
}

/// This form of the list is not promised, so the public type does not serialise.
#[derive(Serialize, Deserialize)]
#[serde(remote = "Outputs")]
struct Whole(Vec<Output>);

impl Answer {
    pub(crate) fn warn(&mut self, warnings: impl IntoIterator<Item = Warning>) {
        self.warnings.extend(warnings);
        self.warnings
            .sort_by_cached_key(|warning| warning.kind().topic);
    }

    /// Adds what the corners and the contrast call for.
    pub(crate) fn warn_of_posedness(&mut self, assessment: &Arc<Assessment>) {
        self.warn(Warning::of_posedness(
            assessment,
            self.outputs.field_estimate(),
        ));
    }

    /// Adds the warnings that the estimates call for.
    pub(crate) fn warn_of_estimates(&mut self) {
        let large = self.outputs.doubtful().into_iter().filter_map(|output| {
            Some(Warning::LargeEstimate {
                title: output.title.clone(),
                subject: output.subject.clone()?,
                estimate: output.total_estimate()?,
            })
        });
        self.warn(Vec::from_iter(large));
    }
}
