use std::ops::Range;

/// Why a text is not a formula, and where.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct ExpressionError {
    message: String,
    span: Range<usize>,
}

impl ExpressionError {
    pub(crate) fn new(span: Range<usize>, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { message, span }
    }

    /// The bytes of the text that are at fault; empty where something is missing.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }
}

/// Why a name cannot be defined.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NameError {
    /// The name has a meaning of its own.
    #[error("`{0}` already has a meaning in expressions; choose another name")]
    Reserved(String),
    /// A formula could not spell the name.
    #[error("`{0}` cannot be used in expressions: a name is a letter, then letters, digits or `_`")]
    Malformed(String),
}
