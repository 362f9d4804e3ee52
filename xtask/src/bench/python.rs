//! The Python that runs the peers, set up when it is first needed.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use super::THREADS;
use crate::environment;
use crate::process::output;
use crate::workspace::{root, target_folder};

// Each is the name of a module and of its package on PyPI.
pub const BEMPP: &str = "bempp_cl";
pub const DASK: &str = "distributed";
pub const GDM: &str = "pyGDM2";
pub const GMSH: &str = "gmsh";
pub const MESHIO: &str = "meshio";
pub const NGSOLVE: &str = "ngsolve";
pub const NUMPY: &str = "numpy";
pub const PYAMG: &str = "pyamg";
pub const PARDISO: &str = "pypardiso";
pub const SCIPY: &str = "scipy";
pub const SMUTHI: &str = "smuthi";
pub const TREAMS: &str = "treams";
/// pyGDM2 needs it, and does not say so.
pub const SIX: &str = "six";

pub const THREAD_VARIABLES: [&str; 4] = [
    "MKL_NUM_THREADS",
    "OMP_NUM_THREADS",
    "NGS_NUM_THREADS",
    "NUMBA_NUM_THREADS",
];

#[derive(Clone)]
pub enum Python {
    /// The user's, in which nothing is installed.
    Given(PathBuf),
    /// A virtual environment in this folder.
    Own(PathBuf),
}

impl Python {
    pub fn new(folder: &Path) -> Self {
        match std::env::var_os("SIGNFEM_BENCH_PYTHON") {
            Some(path) => Self::Given(path.into()),
            None => Self::Own(folder.join("python")),
        }
    }

    /// This one, or one of its own for a `module` that needs older packages than the others.
    pub fn for_module(&self, module: &str) -> Result<Self> {
        if ![SMUTHI, TREAMS].contains(&module) {
            return Ok(self.clone());
        }
        Ok(
            match std::env::var_os(format!("SIGNFEM_BENCH_{}", module.to_uppercase())) {
                Some(path) => Self::Given(path.into()),
                None => Self::Own(target_folder("bench")?.join(module)),
            },
        )
    }

    /// The interpreter, once it can import these modules.
    pub fn require(&self, modules: &[&str]) -> Result<PathBuf> {
        let interpreter = match self {
            Self::Given(path) => path.clone(),
            Self::Own(folder) => environment::program(folder, "python"),
        };
        let names = modules.join(", ");
        let import = || output(Command::new(&interpreter).args(["-c", &format!("import {names}")]));
        let Err(error) = import() else {
            return Ok(interpreter);
        };
        let Self::Own(folder) = self else {
            return Err(error.context(format!("{} cannot import {names}", interpreter.display())));
        };
        eprintln!("  installing {names} in {}", folder.display());
        environment::create(folder)
            .and_then(|()| {
                output(
                    Command::new(&interpreter)
                        .args(["-m", "pip", "install"])
                        .args(modules)
                        .args(
                            ["numpy<2", "setuptools<60"]
                                .iter()
                                .filter(|_| modules == [SMUTHI]),
                        ),
                )
            })
            .and_then(|_| import())
            .with_context(|| format!("cannot install {names}"))?;
        Ok(interpreter)
    }

    /// Runs a script of `xtask/peers` that needs these modules.
    pub fn script(&self, name: &str, modules: &[&str]) -> Result<Command> {
        let mut command = Command::new(self.require(modules)?);
        command.arg("-B").arg(root().join("xtask/peers").join(name));
        command.envs(THREAD_VARIABLES.map(|name| (name, THREADS)));
        // NGSolve calls its BLAS from its own threads.
        command.env("OPENBLAS_NUM_THREADS", "1");
        Ok(command)
    }
}
