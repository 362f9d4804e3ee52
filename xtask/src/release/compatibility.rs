//! The public names of the first release keep working.

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};

use crate::process::{output, show};
use crate::workspace::{Package, cargo, root, target_folder};

const FIRST_RELEASE: &str = "4a2ea1d";
const TOOL: &str = "cargo-semver-checks";

pub fn check(packages: &[Package]) -> Result<()> {
    let released = released()?;
    let mut command = Command::new(tool()?);
    command.current_dir(root());
    command.args(["semver-checks", "--baseline-rev", FIRST_RELEASE]);
    // Left to the version numbers, a step from 0.1 to 0.2 would excuse any break.
    command.args(["--release-type", "minor"]);
    for Package { name, .. } in packages {
        if released.lines().any(|folder| folder == name) {
            command.args(["--package", name]);
        }
    }
    show(&mut command)
}

/// The folders of `crates/` in the first release. A later crate has nothing to be compared with.
fn released() -> Result<String> {
    let mut git = Command::new("git");
    git.args(["ls-tree", "--name-only", &format!("{FIRST_RELEASE}:crates")]);
    output(git.current_dir(root())).context("the check needs the history back to the first release")
}

/// The one on the path, or else one under `target/`, which is installed when it is first needed.
fn tool() -> Result<PathBuf> {
    if output(Command::new(TOOL).arg("--version")).is_ok() {
        return Ok(TOOL.into());
    }
    let folder = target_folder("tools")?;
    show(
        cargo()
            .args(["install", "--locked", TOOL, "--root"])
            .arg(&folder),
    )
    .with_context(|| format!("cannot install {TOOL}; put it on the path"))?;
    Ok(folder.join("bin").join(TOOL))
}
