//! How to solve.

use signfem_assembly::Coefficient;
use signfem_solvers::Context;
pub use signfem_solvers::Observer;

use crate::error::ControlError;
use crate::problem::Side;

/// The discretisation.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub enum Method {
    /// Galerkin's system with a loss that only the equation's residual feels. Stable on any mesh, with nothing to tune.
    #[default]
    Residual,
    /// Optimal control with the paper's penalty `λ ∫ ε̃|∇w|²`. For real `ε` only.
    Tikhonov {
        /// The penalty's weight.
        lambda: f64,
    },
    /// Ordinary finite elements, which fail at contrasts that depend on the mesh.
    Galerkin,
}

/// How the minimum is found.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Solver {
    /// Whichever is expected to cost least.
    #[default]
    Auto,
    /// Dense algebra on the interface.
    Direct,
    /// A Krylov method, with sparse matrices only.
    Cg,
    /// L-BFGS, with sparse matrices only.
    Lbfgs,
    /// A Krylov method with algebraic multigrid, and no large factorisation. For the default method only.
    Multigrid,
}

/// The library that factorises.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Backend {
    /// faer.
    #[default]
    Faer,
    /// sprs-ldl, which needs the cargo feature of that name.
    SprsLdl,
}

impl Backend {
    pub(crate) fn library(self) -> Result<&'static dyn signfem_solvers::Backend, ControlError> {
        match self {
            Self::Faer => Ok(&signfem_solvers::Faer),
            #[cfg(feature = "sprs-ldl")]
            Self::SprsLdl => Ok(&signfem_solvers::SprsLdl),
            #[cfg(not(feature = "sprs-ldl"))]
            Self::SprsLdl => Err(ControlError::Unsupported(
                "this build leaves out the sprs-ldl back end: use faer, or build with the feature `sprs-ldl`",
            )),
        }
    }
}

/// The choices of a solve. The default suits every problem.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// The discretisation.
    pub method: Method,
    /// How the minimum is found.
    pub solver: Solver,
    /// The library that factorises.
    pub backend: Backend,
    /// The side that carries the control; `None` chooses. Only Tikhonov's minimiser depends on it.
    pub control_side: Option<Side>,
    /// The positive `ε̃` on the control side, for Tikhonov's method. By default, the other side's mean `|ε|`.
    pub extension: Option<Coefficient<f64>>,
    /// Bytes that the solve may take. A larger one is refused before it factorises.
    pub memory_limit: Option<usize>,
    /// Whether a sweep with loss stops at the mesh's accuracy. Otherwise a small one goes on until it
    /// agrees with single solves on that mesh to many digits.
    pub economical: bool,
    /// A relative error of the outputs that is small enough. A sweep then stops well within it, however
    /// fine the mesh.
    pub sufficient: Option<f64>,
}

impl Options {
    /// For work that reports to `observer`, within the memory limit.
    pub(crate) fn context<'a>(&self, observer: &'a dyn Observer) -> Context<'a> {
        Context::new(observer, self.memory_limit)
    }

    /// Refuses a solver that cannot serve the method.
    pub(crate) fn check(&self) -> Result<(), ControlError> {
        if self.solver == Solver::Multigrid && self.method != Method::Residual {
            return Err(ControlError::Unsupported(
                "the solver `multigrid` serves the default method only, not `tikhonov` or `galerkin`: use another solver",
            ));
        }
        Ok(())
    }
}
