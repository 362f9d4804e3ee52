//! Signfem's side of the benchmarks.

use std::process::Command;

use anyhow::Result;

use super::case::Case;
use super::mesher::Mesher;
use super::timing::Timing;
use super::{Bench, THREADS};
use crate::workspace::root;

impl Bench<'_> {
    /// Reads the mesh file and solves; `timing` is the key of the report's time that counts.
    pub fn solve(&self, case: &Case, timing: &str) -> Result<Timing> {
        let mut command = self.on_mesh_file("solve", case)?;
        self.time("signfem", &mut command, &format!("/timings/{timing}"))
    }

    /// Meshes, solves, and writes every file.
    pub fn solve_from_shapes(&self, case: &Case) -> Result<Timing> {
        let size = Mesher::Signfem.size(case, self.settings.scale).to_string();
        let folder = self.folder.join("out");
        let mut command = self.command("solve", case);
        command.args(["--size", &size, "--out"]).arg(&folder);
        let timing = self.time("signfem", &mut command, "/timings/total")?;
        std::fs::remove_dir_all(folder)?;
        Ok(timing)
    }

    /// Meshes and solves, with no file in between.
    pub fn solve_in_memory(&self, case: &Case) -> Result<Timing> {
        let size = Mesher::Signfem.size(case, self.settings.scale).to_string();
        let mut command = self.command("solve", case);
        self.time(
            "signfem",
            command.args(["--no-output", "--size", &size]),
            "/timings/solve",
        )
    }

    /// `range` is `FROM:TO:COUNT`.
    pub fn sweep(&self, case: &Case, range: &str) -> Result<Timing> {
        let mut command = self.on_mesh_file("sweep", case)?;
        command.arg(format!("--vary={}={range}", case.problem.parameter()));
        self.time("signfem sweep", &mut command, "/timings/solve")
    }

    /// From a file of `xtask/problems` to its spectrum, with the mesh left to signfem.
    pub fn spectrum(&self, problem: &str, range: &str, options: &[&str]) -> Result<Timing> {
        let file = root().join(format!("xtask/problems/{problem}.toml"));
        let mut command = self.signfem.command("sweep", &file);
        command.args(["--threads", THREADS, "--no-output"]);
        command
            .arg(format!("--vary=wavelength={range}"))
            .args(options);
        self.time("signfem", &mut command, "/timings/total")
    }

    fn on_mesh_file(&self, name: &str, case: &Case) -> Result<Command> {
        let mut command = self.command(name, case);
        command
            .args(["--no-output", "--mesh"])
            .arg(self.mesh_file(case)?);
        Ok(command)
    }

    fn command(&self, name: &str, case: &Case) -> Command {
        let mut command = self.signfem.command(name, &case.problem.file());
        command.args(["--threads", THREADS]);
        command.arg(format!("--order={}", case.order));
        if name == "solve" {
            command.arg(format!("--set={}={}", case.problem.parameter(), case.value));
        }
        command
    }
}
