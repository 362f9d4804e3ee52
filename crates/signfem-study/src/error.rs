use signfem_control::ControlError;
use signfem_formats::{OutputError, ReadError};
use signfem_maxwell::MaxwellError;
use signfem_problem::ProblemError;

/// Why a study gave no report.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StudyError {
    /// The problem is at fault. The text points at the line or the option.
    #[error(transparent)]
    Problem(#[from] ProblemError),
    /// The mesh file is at fault.
    #[error(transparent)]
    MeshFile(#[from] ReadError),
    /// The solver failed on sound input.
    #[error(transparent)]
    Solver(ControlError),
    /// A file could not be written.
    #[error(transparent)]
    Output(#[from] OutputError),
    /// One point of a sweep failed.
    #[error("at {parameter} = {value}: {cause}")]
    #[non_exhaustive]
    AtValue {
        /// The parameter that is varied.
        parameter: String,
        /// Its value at that point.
        value: f64,
        /// What went wrong there.
        cause: Box<StudyError>,
    },
    /// A part of a sweep failed in another process.
    #[error("{message}")]
    #[non_exhaustive]
    Elsewhere {
        /// What it said.
        message: String,
        /// As [`is_bad_input`](Self::is_bad_input) had it there.
        is_bad_input: bool,
    },
    /// A picture could not be made.
    #[error("cannot draw the picture: {0}")]
    Picture(Box<dyn std::error::Error + Send + Sync>),
    /// The solver of Maxwell's equations failed on sound input.
    #[error(transparent)]
    Maxwell(MaxwellError),
}

impl StudyError {
    /// Whether the files or the options that the user gave are at fault.
    pub fn is_bad_input(&self) -> bool {
        match self {
            Self::AtValue { cause, .. } => cause.is_bad_input(),
            Self::Elsewhere { is_bad_input, .. } => *is_bad_input,
            Self::Picture(_)
            | Self::Solver(_)
            | Self::Maxwell(_)
            | Self::Output(OutputError::File { .. }) => false,
            _ => true,
        }
    }

    pub(crate) fn is_lack_of_memory(&self) -> bool {
        matches!(self, Self::Solver(ControlError::Memory { .. }))
    }

    pub(crate) fn picture(cause: impl std::error::Error + Send + Sync + 'static) -> Self {
        Self::Picture(Box::new(cause))
    }
}
