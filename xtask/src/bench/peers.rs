//! The peers' side of the benchmarks. A peer that cannot run says why, and gives `None`.

use std::ffi::OsStr;
use std::process::Command;

use anyhow::{Context, Result};

use super::case::Case;
use super::python::{MESHIO, NGSOLVE, PARDISO, PYAMG, THREAD_VARIABLES};
use super::timing::Timing;
use super::{Bench, THREADS};
use crate::process::{Failed, number, output};
use crate::workspace::root;

/// Its name for `galerkin.py`, its name in the table, and the modules that it needs.
pub type Solver = (&'static str, &'static str, &'static [&'static str]);

/// The likeliest to win first.
#[rustfmt::skip]
pub const DIRECT: &[Solver] = &[
    ("pardiso", "NGSolve + Pardiso, symmetric", &[MESHIO, NGSOLVE, PARDISO]),
    ("cholesky", "NGSolve's Cholesky", &[MESHIO, NGSOLVE]),
    ("pardiso-degree", "NGSolve + Pardiso, symmetric, minimum degree", &[MESHIO, NGSOLVE, PARDISO]),
    ("pardiso-lu", "NGSolve + Pardiso, LU", &[MESHIO, NGSOLVE, PARDISO]),
];
/// For where the others would each be stopped after minutes, if memory lasted.
pub const BEST_DIRECT: &[Solver] = DIRECT.split_at(1).0;
#[rustfmt::skip]
pub const ITERATIVE: &[Solver] = &[
    ("pyamg", "MINRES with PyAMG", &[MESHIO, NGSOLVE, PYAMG]),
    ("amg", "MINRES with NGSolve's multigrid", &[MESHIO, NGSOLVE]),
];

/// A peer's answer further than this from signfem's is shown, since they may not be solving one problem.
const AGREEMENT: f64 = 0.02;

impl Bench<'_> {
    /// The fastest Galerkin solve by one of `solvers`, as a mean over `values`.
    pub fn galerkin(&self, case: &Case, values: &[f64], solvers: &[Solver]) -> Option<Timing> {
        let values: Vec<String> = values.iter().map(f64::to_string).collect();
        let mut best: Option<Timing> = None;
        let is_wanted = |solver: &&Solver| !self.settings.pardiso_only || solver.0 == DIRECT[0].0;
        for &(solver, name, needed) in solvers.iter().filter(is_wanted) {
            // In 3D the slowest would take hours.
            let limit = best.as_ref().map_or(0.0, |best| best.seconds);
            let timing = self.peer(name, || {
                let mut command = self.python.script("galerkin.py", needed)?;
                command
                    .arg(self.mesh_file(case)?)
                    .args([case.problem.name(), solver]);
                command.arg(format!("--order={}", case.order));
                command.arg(format!("--values={}", values.join(",")));
                command.arg(format!("--limit={limit}"));
                Ok(command)
            });
            let timings = best.into_iter().chain(timing);
            best = timings.min_by(|a, b| a.seconds.total_cmp(&b.seconds));
        }
        best
    }

    /// A script of NGSolve's with one thread or with all, since small systems may gain nothing.
    pub fn small_ngsolve(&self, script: &str, arguments: &[&OsStr]) -> Option<Timing> {
        let timings = ["1", THREADS].into_iter().filter_map(|threads| {
            self.peer(&format!("NGSolve ({threads} of {THREADS} threads)"), || {
                let mut command = self.python.script(script, &[NGSOLVE])?;
                command
                    .args(arguments)
                    .envs(THREAD_VARIABLES.map(|name| (name, threads)));
                Ok(command)
            })
        });
        let mut best = timings.min_by(|a, b| a.seconds.total_cmp(&b.seconds))?;
        let [order, unknowns] = ["order", "unknowns"].map(|key| &best.report[key]);
        best.name += &format!(", P{order}, {unknowns} unknowns");
        Some(best)
    }

    /// The paper's recipe in FreeFem++.
    pub fn recipe(&self, case: &Case, ours: &Timing) -> Option<Timing> {
        let timing = self.peer("FreeFem++, BFGS", || {
            let converted = self.folder.join("freefem.msh");
            let mut convert = self.python.script("to_freefem.py", &[MESHIO])?;
            output(convert.arg(self.mesh_file(case)?).arg(&converted))?;
            let mut command = Command::new("FreeFem++");
            command
                .args(["-nw", "-ns", "-v", "0"])
                .arg(root().join("xtask/peers/recipe.edp"));
            command.arg(converted).arg(case.value.to_string());
            Ok(command)
        });
        timing.map(|peer| checked(peer, ours))
    }

    pub fn meshio(&self, case: &Case) -> Option<Timing> {
        self.peer("meshio", || {
            let mut command = self.python.script("reading.py", &[MESHIO])?;
            command.arg(self.mesh_file(case)?);
            Ok(command)
        })
    }

    pub fn peer(&self, name: &str, command: impl FnOnce() -> Result<Command>) -> Option<Timing> {
        if self.settings.no_peers {
            return None;
        }
        let timing = command()
            .context("cannot be set up")
            .and_then(|mut command| self.time(name, &mut command, "/seconds"));
        match timing {
            Ok(timing) => return Some(timing),
            Err(error) if error.downcast_ref().is_some_and(Failed::timed_out) => {
                eprintln!("  {name}: stopped, being slower")
            }
            Err(error) => eprintln!("  {name}: {error:#}"),
        }
        None
    }
}

/// With a remark if it differs from `own` at the probe.
pub fn checked(mut peer: Timing, ours: &Timing) -> Timing {
    let probes = [(&peer, "/probe"), (ours, "/probes/0/value")];
    let [theirs, ours] =
        probes.map(|(timing, path)| number(&timing.report, path).unwrap_or(f64::NAN));
    let agree = (theirs - ours).abs() <= AGREEMENT * ours.abs();
    if !agree {
        peer.name += &format!(" (its probe is {theirs:.5}, signfem's {ours:.5})");
    }
    peer
}
