//! What all reports share.

use crate::warning::{OTHER, Warning, texts, words};
use serde::Serialize;
use std::ops::Deref;

/// What every report has, around what its command adds. It dereferences to the latter.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report<T> {
    /// The version of the report's layout.
    pub format: u32,
    /// Reasons to doubt the answer; empty when all is well.
    pub warnings: Vec<String>,
    /// A fixed word for each of those, such as `retardation`.
    pub warning_kinds: Vec<String>,
    /// The command's own keys.
    #[serde(flatten)]
    pub body: T,
    /// The files written.
    pub files: Vec<String>,
    /// Why there are none, in a study that [keeps its results](crate::Study::keep_results).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub write_error: Option<String>,
}

impl<T> Report<T> {
    /// A report that names no file.
    pub fn new(body: T, warnings: Vec<String>) -> Self {
        Self {
            format: signfem_problem::FORMAT,
            warning_kinds: vec![OTHER.into(); warnings.len()],
            warnings,
            body,
            files: Vec::new(),
            write_error: None,
        }
    }

    pub(crate) fn warning_of(body: T, warnings: &[Warning]) -> Self {
        Self {
            warning_kinds: words(warnings),
            ..Self::new(body, texts(warnings))
        }
    }
}

impl<T> Deref for Report<T> {
    type Target = T;
    fn deref(&self) -> &T {
        &self.body
    }
}
