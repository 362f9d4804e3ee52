//! Why a figure was refused.

/// Why a figure cannot be drawn.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PlotError {
    /// The mesh is three-dimensional.
    #[error("only 2D meshes can be pictured")]
    NotPlane,
    /// The window has no area, or a corner that is not finite.
    #[error("the picture's window is empty or not finite")]
    Window,
    /// The drawing library or the PNG encoder failed.
    #[error("cannot draw the figure: {0}")]
    Drawing(String),
}

impl PlotError {
    pub(crate) fn drawing(error: impl std::fmt::Display) -> Self {
        Self::Drawing(error.to_string())
    }
}
