//! The files of one command, checked before the work and written after it.

use crate::error::StudyError;
use crate::report::Report;
use rayon::prelude::*;
use serde::Serialize;
use signfem_formats::{OutputError, OutputFolder};
use signfem_solvers::Observer;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// Writes the contents of one file.
pub(crate) type Job<'a> = &'a (dyn Fn(&mut dyn Write) -> io::Result<()> + Sync);

/// Files that are known to be writable and not to be inputs. Without a folder it writes nothing.
pub(crate) struct Destination<'a> {
    folder: Option<OutputFolder>,
    names: Vec<String>,
    observer: &'a dyn Observer,
}

impl<'a> Destination<'a> {
    /// Checks the files `name` + suffix. The report's, if it has one, comes last.
    pub(crate) fn open(
        folder: Option<&Path>,
        observer: &'a dyn Observer,
        name: &str,
        inputs: &[PathBuf],
        suffixes: &[&str],
    ) -> Result<Self, StudyError> {
        let names: Vec<_> = suffixes
            .iter()
            .map(|suffix| format!("{name}{suffix}"))
            .collect();
        let open = |path: &Path| {
            let folder = inputs
                .iter()
                .fold(OutputFolder::create(path)?, OutputFolder::protect);
            names
                .iter()
                .try_for_each(|name| folder.path_for(name).map(drop))?;
            Ok::<_, OutputError>(folder)
        };
        let folder = folder.map(open).transpose()?;
        Ok(Self {
            folder,
            names,
            observer,
        })
    }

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
