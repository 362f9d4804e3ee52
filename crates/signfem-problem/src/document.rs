//! A problem file's text and tables, each read once.

use crate::origin::{Result, Source};
use crate::syntax::{self, Entry};
use crate::{MAX_FILE_BYTES, OpticalTable, Origin, ProblemError};
use signfem_formats::{MeshFile, TextError};
use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

type Tables = HashMap<PathBuf, Arc<OpticalTable>>;

#[derive(Clone, Debug)]
pub(crate) struct Document {
    pub(crate) source: Arc<Source>,
    /// Set for a file in some code page: its comments do no harm, but its strings must be ASCII.
    pub(crate) not_unicode: Option<TextError>,
    pub(crate) mesh: Option<Arc<MeshFile>>,
    root: OnceLock<Result<Vec<Entry>>>,
    tables: Arc<Mutex<Tables>>,
}

impl Document {
    pub(crate) fn new(source: Arc<Source>) -> Self {
        Self {
            source,
            not_unicode: None,
            mesh: None,
            root: OnceLock::new(),
            tables: Arc::default(),
        }
    }

    /// Errors then give these names in place of the numbers of the lines.
    pub(crate) fn name_lines(&mut self, line_names: Vec<String>) {
        Arc::make_mut(&mut self.source).line_names = line_names;
        self.root.take();
    }

    /// The keys at the top.
    pub(crate) fn root(&self) -> Result<&[Entry]> {
        let parse = || match &self.not_unicode {
            Some(error) if self.source.text.contains('\0') => {
                Err(self.source.whole().error(error.to_string()))
            }
            _ => syntax::parse(&self.source),
        };
        self.root
            .get_or_init(parse)
            .as_deref()
            .map_err(Clone::clone)
    }

    pub(crate) fn tables(&self) -> MutexGuard<'_, Tables> {
        self.tables.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The table at `path`, which the file names at `origin`.
    pub(crate) fn table(&self, path: &Path, origin: &Origin) -> Result<Arc<OpticalTable>> {
        let mut tables = self.tables();
        if !tables.contains_key(path) {
            let bytes = read_bytes(path)
                .map_err(|error| origin.error(unreadable(path, &error).to_string()))?;
            tables.insert(path.into(), OpticalTable::parse(path, &bytes)?.into());
        }
        Ok(tables[path].clone())
    }
}

pub(crate) fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?
        .take(MAX_FILE_BYTES + 1)
        .read_to_end(&mut bytes)?;
    check_size(&bytes).map(|()| bytes)
}

pub(crate) fn check_size(bytes: &[u8]) -> io::Result<()> {
    if bytes.len() as u64 > MAX_FILE_BYTES {
        let limit = MAX_FILE_BYTES >> 20;
        return Err(io::Error::other(format!(
            "it is larger than the limit of {limit} MiB"
        )));
    }
    Ok(())
}

pub(crate) fn unreadable(path: &Path, error: &io::Error) -> ProblemError {
    Origin::named(path.display().to_string()).error(format!("cannot be read: {error}"))
}
