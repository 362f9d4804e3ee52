use crate::{Backend, ControlSide, Method, Solver};
use std::path::PathBuf;

/// Values that replace those of the file; each is the command-line option of the same name.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Overrides {
    /// A mesh file, relative to the current folder.
    pub mesh: Option<PathBuf>,
    /// `mesh.size`
    pub size: Option<f64>,
    /// `mesh.refine`
    pub refine: Option<usize>,
    /// `solver.order`
    pub order: Option<usize>,
    /// `solver.method`
    pub method: Option<Method>,
    /// `solver.lambda`, an expression in `h` and `n`.
    pub lambda: Option<String>,
    /// `solver.solver`
    pub solver: Option<Solver>,
    /// `solver.backend`
    pub backend: Option<Backend>,
    /// `solver.control_side`
    pub control_side: Option<ControlSide>,
    /// `solver.tolerance`
    pub tolerance: Option<f64>,
    /// `solver.max_unknowns`
    pub max_unknowns: Option<usize>,
    /// `solver.memory_limit`, in GB.
    pub memory_limit: Option<f64>,
    /// Parameters with their new expressions; the last of a name holds.
    pub parameters: Vec<(String, String)>,
}

impl Overrides {
    /// Replaces a parameter by a number or an expression. Those that depend on it follow.
    #[must_use]
    pub fn set(mut self, name: impl Into<String>, value: impl ToString) -> Self {
        self.parameters.push((name.into(), value.to_string()));
        self
    }
}
