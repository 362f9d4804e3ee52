//! The `[solver]` table.

use crate::{Located, Permittivity, ProblemError};
use signfem_expression::{Expression, closest};
use std::fmt;
use std::str::FromStr;

/// An enum whose variants have one spelling in the file, on the command line and in the report.
macro_rules! choice {
    ($(#[$doc:meta])* $name:ident { $($(#[$meta:meta])* $variant:ident = $word:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum $name { $($(#[$meta])* $variant,)* }

        impl $name {
            /// The spelling of each variant.
            pub const NAMES: &[&str] = &[$($word),*];
        }

        impl fmt::Display for $name {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.pad(Self::NAMES[*self as usize])
            }
        }

        impl FromStr for $name {
            type Err = String;
            fn from_str(word: &str) -> Result<Self, String> {
                match word {
                    $($word => Ok(Self::$variant),)*
                    _ => Err(unknown("choice", word, Self::NAMES)),
                }
            }
        }
    };
}

/// Says that `word` is not one of `known`, and what may have been meant.
pub(crate) fn unknown(kind: &str, word: &str, known: &[&str]) -> String {
    match closest(word, known.iter().copied()) {
        Some(guess) => format!("unknown {kind} `{word}`; did you mean `{guess}`?"),
        None if known.is_empty() => format!("unknown {kind} `{word}`; the file has none"),
        None => format!(
            "unknown {kind} `{word}`; expected one of: {}",
            known.join(", ")
        ),
    }
}

choice! {
    /// What is minimised or solved.
    Method {
        /// Damping of the equation's residual along the interface; it takes no parameter.
        #[default]
        Residual = "residual",
        /// Optimal control with the penalty λ‖w‖².
        Tikhonov = "tikhonov",
        /// The plain indefinite system.
        Galerkin = "galerkin",
    }
}

choice! {
    /// How the minimiser is found.
    Solver {
        /// Direct or iterative, by cost.
        #[default]
        Auto = "auto",
        /// Dense algebra on the interface.
        Direct = "direct",
        /// Conjugate gradients.
        Cg = "cg",
        /// L-BFGS.
        Lbfgs = "lbfgs",
        /// Conjugate gradients with algebraic multigrid, and no large factorisation.
        Multigrid = "multigrid",
    }
}

choice! {
    /// The sparse factorisation.
    Backend {
        /// Supernodal Cholesky.
        #[default]
        Faer = "faer",
        /// The LDLᵀ of the crate sprs-ldl.
        SprsLdl = "sprs-ldl",
    }
}

choice! {
    /// The side that carries the control.
    ControlSide {
        /// Chosen from the geometry.
        #[default]
        Auto = "auto",
        /// Where ε is positive.
        Positive = "positive",
        /// Where ε is negative.
        Negative = "negative",
    }
}

/// How to solve.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SolverSettings {
    /// The polynomial degree.
    pub order: Located<usize>,
    /// The method.
    pub method: Method,
    /// λ with x standing for h and y for n; present exactly when the method is Tikhonov's.
    pub(crate) lambda: Option<Located<Expression>>,
    /// The minimiser.
    pub solver: Solver,
    /// The sparse factorisation.
    pub backend: Located<Backend>,
    /// The control side.
    pub control_side: ControlSide,
    /// The extension ε̃ on the control side.
    pub extension: Option<Located<Permittivity>>,
    /// The estimate at which adaptive refinement stops; `None` for no refinement.
    pub tolerance: Option<f64>,
    /// Whether the mesh is left to signfem.
    pub(crate) is_automatic: bool,
    /// The defaults of the order and the tolerance, where those were not given.
    pub(crate) defaults: (Option<usize>, Option<f64>),
    /// The number of unknowns that adaptive refinement stays within.
    pub max_unknowns: usize,
    /// The memory that a factorisation may take, in GB.
    pub memory_limit: Option<f64>,
}

impl SolverSettings {
    /// Whether the tolerance was asked for, and is not just that of an automatic mesh.
    pub fn is_tolerance_given(&self) -> bool {
        self.tolerance.is_some() && self.tolerance != self.defaults.1
    }

    /// Whether the order was asked for. Otherwise a wave on an automatic mesh chooses its own.
    pub fn is_order_given(&self) -> bool {
        Some(*self.order) != self.defaults.0
    }

    /// Whether the mesh is left to signfem.
    pub fn is_automatic(&self) -> bool {
        self.is_automatic
    }

    /// Tikhonov's λ on a mesh with this longest edge and number of vertices; `None` for the
    /// other methods.
    pub fn lambda(&self, longest_edge: f64, vertices: usize) -> Result<Option<f64>, ProblemError> {
        let Some(lambda) = &self.lambda else {
            return Ok(None);
        };
        let value = lambda.evaluate([longest_edge, vertices as f64, 0.0]);
        if value > 0.0 && value.is_finite() {
            return Ok(Some(value));
        }
        Err(lambda.origin.error(format!(
            "`lambda` must be positive and finite, but is {value} at h = {longest_edge:.3e}, n = {vertices}"
        )))
    }
}
