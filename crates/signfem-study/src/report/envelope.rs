//! What all reports share.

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
            warnings,
            body,
            files: Vec::new(),
            write_error: None,
        }
    }
}

impl<T> Deref for Report<T> {
    type Target = T;
    fn deref(&self) -> &T {
        &self.body
    }
}
