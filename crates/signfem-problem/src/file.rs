//! A problem file, from which scenes and problems are made.

use crate::document::{Document, check_size, read_bytes, unreadable};
use crate::origin::Source;
use crate::{OpticalTable, Overrides, Problem, ProblemError, Scene, pasted};
use signfem_formats::{MeshFile, decode_text, decode_text_lossy};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A problem file. It gives one [`Scene`] for each set of overrides, and parses its text and its tables once.
#[derive(Debug)]
pub struct ProblemFile(Arc<Document>);

impl ProblemFile {
    /// Reads a file in UTF-8, UTF-16 or UTF-32, with any line ends.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, ProblemError> {
        let path = path.as_ref();
        let bytes = read_bytes(path).map_err(|error| unreadable(path, &error))?;
        Self::from_bytes(path, &bytes)
    }

    /// The same from memory. The path names it in errors, and its own paths are relative to it.
    pub fn from_bytes(path: &Path, bytes: &[u8]) -> Result<Self, ProblemError> {
        check_size(bytes).map_err(|error| unreadable(path, &error))?;
        Ok(match decode_text(bytes) {
            Ok(text) => Self::from_text(path, &text),
            Err(error) => {
                let mut file = Self::from_text(path, &decode_text_lossy(bytes));
                Arc::make_mut(&mut file.0).not_unicode = Some(error);
                file
            }
        })
    }

    /// A file with this text. The path names it in errors, and its own paths are relative to it.
    pub fn from_text(path: impl Into<PathBuf>, text: &str) -> Self {
        let path = path.into();
        let mut source = Source::new(&path, text);
        let mended = pasted::with_plain_spaces_between_strings(&pasted::unfenced(&source.text));
        if mended != source.text && toml::de::DeTable::parse(&source.text).is_err() {
            source = Source::new(path, &mended);
        }
        Self(Document::new(source).into())
    }

    /// For a text that a program wrote: errors give these names in place of the numbers of its lines.
    #[must_use]
    pub fn with_line_names(mut self, line_names: Vec<String>) -> Self {
        Arc::make_mut(&mut self.0).name_lines(line_names);
        self
    }

    /// Takes the table at `path` from memory.
    pub fn with_table(self, path: &Path, bytes: &[u8]) -> Result<Self, ProblemError> {
        let table = OpticalTable::parse(path, bytes)?;
        self.0.tables().insert(path.into(), table.into());
        Ok(self)
    }

    /// Takes `mesh` where the file or the overrides name its path.
    #[must_use]
    pub fn with_mesh(mut self, mesh: Arc<MeshFile>) -> Self {
        Arc::make_mut(&mut self.0).mesh = Some(mesh);
        self
    }

    /// Reads what the file describes.
    pub fn scene(&self, overrides: &Overrides) -> Result<Scene, ProblemError> {
        Scene::read(self.0.clone(), overrides.clone(), None)
    }

    /// Checks the file and makes the problem.
    pub fn problem(&self, overrides: &Overrides) -> Result<Problem, ProblemError> {
        self.scene(overrides)?.problem()
    }
}
