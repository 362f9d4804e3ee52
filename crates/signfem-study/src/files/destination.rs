//! The files of one command, checked before the work and written after it.

use crate::error::StudyError;
use crate::report::Report;
use rayon::prelude::*;
use serde::Serialize;
use signfem_formats::{OutputError, OutputFolder, StagedFile};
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
    /// Whether a failed write goes into the report, and is no error.
    is_lenient: bool,
}

/// Files that are written and have no names yet, or why they are not.
pub(crate) struct Staged(Result<Vec<StagedFile>, OutputError>);

impl<'a> Destination<'a> {
    /// Checks the files `name` + suffix. The report's, if it has one, comes last.
    pub(crate) fn open(
        folder: Option<&Path>,
        observer: &'a dyn Observer,
        name: &str,
        inputs: &[PathBuf],
        suffixes: &[&str],
        is_lenient: bool,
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
            is_lenient,
        })
    }

    pub(crate) fn is_wanted(&self) -> bool {
        self.folder.is_some()
    }

    /// Writes the first files, one for each job, at the same time.
    pub(crate) fn stage(&self, jobs: &[Job]) -> Staged {
        let Some(folder) = &self.folder else {
            return Staged(Ok(Vec::new()));
        };
        self.observer.stage("writing");
        Staged(
            (self.names.par_iter().zip(jobs))
                .map(|(name, job)| folder.stage(name, job))
                .collect(),
        )
    }

    /// Writes the report too, if a name is left for it. Only then does any file take its name, so that a
    /// failure leaves an earlier run's files as they were.
    pub(crate) fn commit<T: Serialize>(
        &self,
        Staged(staged): Staged,
        report: &mut Report<T>,
    ) -> Result<(), StudyError> {
        let Some(folder) = &self.folder else {
            return Ok(());
        };
        let written = staged.and_then(|mut files| {
            let paths = self
                .names
                .iter()
                .map(|name| Ok(folder.path_for(name)?.display().to_string()));
            report.files = paths.collect::<Result<_, OutputError>>()?;
            if let Some(name) = self.names.get(files.len()) {
                files.push(folder.stage(name, |file| {
                    serde_json::to_writer_pretty(&mut *file, report)?;
                    writeln!(file)
                })?);
            }
            StagedFile::commit_all(files)
        });
        match written {
            Ok(_) => {}
            Err(error) if self.is_lenient => {
                (report.files, report.write_error) = (Vec::new(), Some(error.to_string()))
            }
            Err(error) => return Err(error.into()),
        }
        Ok(())
    }
}
