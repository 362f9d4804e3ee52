//! The `signfem` command.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use serde_json::Value;

use crate::process::{output, show};
use crate::workspace::{cargo, target_folder};

/// The choice of binary, as an option of a task.
#[derive(clap::Args)]
pub struct Choice {
    /// A signfem binary to run, in place of this checkout's release build
    #[arg(long, value_name = "FILE")]
    signfem: Option<PathBuf>,
}

impl Choice {
    pub fn build(&self) -> Result<Signfem> {
        if let Some(path) = &self.signfem {
            return Ok(Signfem(path.clone()));
        }
        show(cargo().args(["build", "--release", "--bin", "signfem"]))?;
        Ok(Signfem(target_folder("release")?.join("signfem")))
    }
}

pub struct Signfem(PathBuf);

impl Signfem {
    /// `signfem COMMAND FILE --json`
    pub fn command(&self, command: &str, file: &Path) -> Command {
        let mut process = Command::new(&self.0);
        process.arg(command).arg(file).arg("--json");
        process
    }

    /// The report of a command on `file`.
    pub fn report(&self, command: &str, file: &Path, options: &[String]) -> Result<Value> {
        let text = output(self.command(command, file).arg("--no-output").args(options))
            .with_context(|| {
                format!("signfem {command} {} {}", file.display(), options.join(" "))
            })?;
        Ok(serde_json::from_str(&text)?)
    }
}
