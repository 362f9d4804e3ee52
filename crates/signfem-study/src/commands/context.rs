//! Where a command's files and progress go.

use crate::error::StudyError;
use crate::files::Destination;
use signfem_formats::OutputError;
use signfem_problem::MeasuredSpectrum;
use signfem_solvers::Observer;
use std::path::PathBuf;

#[derive(Clone)]
pub(crate) struct Context<'a> {
    pub(crate) observer: &'a dyn Observer,
    pub(crate) folder: Option<PathBuf>,
    pub(crate) keeps_results: bool,
    pub(crate) measured: Option<MeasuredSpectrum>,
}

impl<'a> Context<'a> {
    /// Checks the files `name` + suffix in the folder.
    pub(super) fn open(
        &self,
        name: &str,
        inputs: &[PathBuf],
        suffixes: &[&str],
    ) -> Result<Destination<'a>, StudyError> {
        Destination::open(
            self.folder.as_deref(),
            self.observer,
            name,
            inputs,
            suffixes,
            self.keeps_results,
        )
    }

    /// Like `open`, but steps aside to `name-copy` rather than refuse to replace an input.
    pub(super) fn open_beside_inputs(
        &self,
        name: &str,
        inputs: &[PathBuf],
        suffixes: &[&str],
    ) -> Result<Destination<'a>, StudyError> {
        match self.open(name, inputs, suffixes) {
            Err(StudyError::Output(OutputError::IsInput { .. })) => {
                self.open(&format!("{name}-copy"), inputs, suffixes)
            }
            other => other,
        }
    }
}
