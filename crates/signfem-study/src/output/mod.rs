//! The files of a command.

pub(crate) mod convergence;
pub(crate) mod fields;
pub(crate) mod pictures;
pub(crate) mod table;

use crate::{Observer, Report, Study, StudyError};
use rayon::prelude::*;
use serde::Serialize;
use signfem_formats::{OutputError, OutputFolder};
use std::io::{self, Write};
use std::path::PathBuf;

/// Writes the contents of one file.
pub(crate) type Job<'a> = &'a (dyn Fn(&mut dyn Write) -> io::Result<()> + Sync);

/// Files that are known to be writable and not to be inputs. Without a folder it writes nothing.
pub(crate) struct Output<'a> {
    folder: Option<OutputFolder>,
    names: Vec<String>,
    observer: &'a dyn Observer,
}

impl<'a> Study<'a> {
    /// Checks the files `name` + suffix. The report's, if it has one, comes last.
    pub(crate) fn open(
        &self,
        name: &str,
        inputs: &[PathBuf],
        suffixes: &[&str],
    ) -> Result<Output<'a>, StudyError> {
        let names: Vec<_> = suffixes
            .iter()
            .map(|suffix| format!("{name}{suffix}"))
            .collect();
        let open = |path: &PathBuf| {
            let folder = inputs
                .iter()
                .fold(OutputFolder::create(path)?, OutputFolder::protect);
            names
                .iter()
                .try_for_each(|name| folder.path_for(name).map(drop))?;
            Ok::<_, OutputError>(folder)
        };
        let folder = self.folder.as_ref().map(open).transpose()?;
        Ok(Output {
            folder,
            names,
            observer: self.observer,
        })
    }

    /// Like `open`, but steps aside to `name-copy` rather than refuse to replace an input.
    pub(crate) fn open_beside_inputs(
        &self,
        name: &str,
        inputs: &[PathBuf],
        suffixes: &[&str],
    ) -> Result<Output<'a>, StudyError> {
        match self.open(name, inputs, suffixes) {
            Err(StudyError::Output(OutputError::IsInput { .. })) => {
                self.open(&format!("{name}-copy"), inputs, suffixes)
            }
            other => other,
        }
    }
}

impl Output<'_> {
    pub(crate) fn is_wanted(&self) -> bool {
        self.folder.is_some()
    }

    /// Writes the first files, one for each job, at the same time. Returns their paths.
    pub(crate) fn write(&self, jobs: &[Job]) -> Result<Vec<String>, StudyError> {
        let Some(folder) = &self.folder else {
            return Ok(Vec::new());
        };
        self.observer.stage("writing");
        (self.names.par_iter().zip(jobs))
            .map(|(name, job)| Ok(folder.write(name, job)?.display().to_string()))
            .collect()
    }

    /// Writes the report as the last file, and adds that to the report's list.
    pub(crate) fn write_report<T: Serialize>(
        &self,
        report: &mut Report<T>,
    ) -> Result<(), StudyError> {
        let (Some(folder), Some(name)) = (&self.folder, self.names.last()) else {
            return Ok(());
        };
        report
            .files
            .push(folder.path_for(name)?.display().to_string());
        folder.write(name, |file| {
            serde_json::to_writer_pretty(&mut *file, report)?;
            writeln!(file)
        })?;
        Ok(())
    }
}
