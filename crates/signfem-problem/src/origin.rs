//! Where a value came from, and errors that point there.

use std::ops::{Deref, Range};
use std::path::PathBuf;
use std::sync::Arc;

/// A problem file or a table, decoded.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub(crate) path: PathBuf,
    pub(crate) text: String,
    /// What to call each line, if not by its number.
    pub(crate) line_names: Vec<String>,
}

impl Source {
    pub(crate) fn new(path: impl Into<PathBuf>, text: &str) -> Arc<Self> {
        // Old Windows programs end a file with Ctrl-Z.
        let text = text
            .trim_end_matches(['\u{1a}', '\0'])
            .replace("\r\n", "\n")
            .replace('\r', "\n");
        Arc::new(Self {
            path: path.into(),
            text,
            line_names: Vec::new(),
        })
    }

    pub(crate) fn at(self: &Arc<Self>, span: Range<usize>) -> Origin {
        Origin(Place::Text(self.clone(), span))
    }

    pub(crate) fn lines(self: &Arc<Self>) -> impl Iterator<Item = Located<&str>> {
        self.text.split('\n').scan(0, |start, line| {
            let span = *start..*start + line.len();
            *start = span.end + 1;
            Some(self.at(span).holds(line))
        })
    }

    pub(crate) fn whole(&self) -> Origin {
        Origin::named(self.path.display().to_string())
    }

    /// The position, the message, and the line with the span underlined.
    fn annotate(&self, span: &Range<usize>, message: &str) -> String {
        const CONTEXT: usize = 70;
        let start = self.text.floor_char_boundary(span.start);
        let (head, tail) = self.text.split_at(start);
        let line = head.matches('\n').count() + 1;
        let before = head.rsplit('\n').next().unwrap_or_default();
        let after = tail.split('\n').next().unwrap_or_default();
        let column = before.chars().count();
        let skipped = column.saturating_sub(CONTEXT);
        let marked = after
            .char_indices()
            .take_while(|&(at, _)| at < span.len())
            .count();
        let shown: String = (before
            .chars()
            .skip(skipped)
            .chain(after.chars().take(CONTEXT)))
        .map(|letter| if letter.is_control() { ' ' } else { letter })
        .collect();
        let cut = if after.chars().nth(CONTEXT).is_some() {
            "…"
        } else {
            ""
        };
        let (place, number) = match self.line_names.get(line - 1) {
            Some(name) => (name.clone(), String::new()),
            None => (
                format!("{}:{line}:{}", self.path.display(), column + 1),
                line.to_string(),
            ),
        };
        format!(
            "{place}: {message}\n{number:>5} | {shown}{cut}\n      | {}{}",
            " ".repeat(column - skipped),
            "^".repeat(marked.clamp(1, CONTEXT)),
        )
    }
}

/// A place in a file, or an option of the command line.
#[derive(Clone, Debug)]
pub struct Origin(Place);

#[derive(Clone, Debug)]
enum Place {
    Text(Arc<Source>, Range<usize>),
    Named(String),
}

impl Origin {
    /// An origin that has only a name, such as `--size`.
    pub fn named(name: impl Into<String>) -> Self {
        Self(Place::Named(name.into()))
    }

    /// An error that points here.
    pub fn error(&self, message: impl AsRef<str>) -> ProblemError {
        let message = message.as_ref();
        ProblemError(match &self.0 {
            Place::Text(source, span) => source.annotate(span, message),
            Place::Named(name) => format!("{name}: {message}"),
        })
    }

    /// What is written here, if that is in a file.
    #[doc(hidden)]
    pub fn written(&self) -> Option<&str> {
        match &self.0 {
            Place::Text(source, span) => source.text.get(span.clone()),
            Place::Named(_) => None,
        }
    }

    /// The place of `part` of `content`, which is what the string here holds. Escapes shift the
    /// positions, so a string that has some is pointed at as a whole.
    pub(crate) fn within(&self, content: &str, part: Range<usize>) -> Self {
        let Place::Text(source, span) = &self.0 else {
            return self.clone();
        };
        match source
            .text
            .get(span.clone())
            .and_then(|quoted| quoted.find(content))
        {
            Some(offset) => {
                source.at(span.start + offset + part.start..span.start + offset + part.end)
            }
            None => self.clone(),
        }
    }

    pub(crate) fn holds<T>(&self, value: T) -> Located<T> {
        Located {
            value,
            origin: self.clone(),
        }
    }
}

/// A value with its origin. Equality looks at the value alone.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Located<T> {
    /// The value.
    pub value: T,
    /// Where it was written.
    pub origin: Origin,
}

impl<T: PartialEq> PartialEq for Located<T> {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

impl<T> Deref for Located<T> {
    type Target = T;
    fn deref(&self) -> &T {
        &self.value
    }
}

/// Bad input. The text names the file and the cause, and shows the line where there is one.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ProblemError(String);

pub(crate) type Result<T> = std::result::Result<T, ProblemError>;
