use crate::Observer;
use std::path::PathBuf;

/// Runs the commands. It says where files and progress go: at first, nowhere.
#[derive(Clone)]
pub struct Study<'a> {
    pub(crate) observer: &'a dyn Observer,
    pub(crate) folder: Option<PathBuf>,
}

impl Default for Study<'_> {
    fn default() -> Self {
        Self {
            observer: &(),
            folder: None,
        }
    }
}

impl<'a> Study<'a> {
    /// A study that writes no file and reports no progress.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sends progress to `observer`.
    #[must_use]
    pub fn observer(self, observer: &'a dyn Observer) -> Self {
        Self { observer, ..self }
    }

    /// Writes files into `folder`, which is made and tried before any long work starts.
    #[must_use]
    pub fn output(self, folder: impl Into<PathBuf>) -> Self {
        Self {
            folder: Some(folder.into()),
            ..self
        }
    }
}
