//! Each release's public Rust names keep working.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use super::interfaces::Interfaces;
use super::reexports;
use super::releases::compare_with_each;
use crate::process::{output, show};
use crate::workspace::{Package, cargo, packages_in, target_folder};

const TOOL: &str = "cargo-semver-checks";

pub fn check(packages: &[Package]) -> Result<()> {
    let tool = tool()?;
    let current = Interfaces::of_checkout(packages)?;
    compare_with_each(|release| {
        let old_packages = packages_in(release.files.path())?;
        let released = Interfaces::of_release(release, &old_packages)?;
        let mut all = Vec::new();
        for old in &old_packages {
            let mut breaks = Vec::new();
            match packages.iter().find(|new| new.name == old.name) {
                Some(new) => {
                    breaks.extend(lost_features(old, new));
                    breaks.extend(lost_names(&tool, old, &released, &current)?);
                }
                None => breaks.push("the crate is gone".into()),
            }
            all.extend(breaks.iter().map(|line| format!("{}: {line}", old.name)));
        }
        Ok(all)
    })
}

/// Rustdoc's JSON says nothing of these.
fn lost_features(old: &Package, new: &Package) -> Vec<String> {
    let mut lost = Vec::new();
    for (name, enabled) in &old.features {
        let Some(kept) = new.features.get(name) else {
            lost.push(format!("the feature `{name}` is gone"));
            continue;
        };
        let feature = enabled
            .iter()
            .filter(|&feature| old.features.contains_key(feature));
        let dropped = feature.filter(|feature| !kept.contains(feature));
        lost.extend(
            dropped.map(|feature| format!("the feature `{name}` no longer enables `{feature}`")),
        );
    }
    lost
}

fn lost_names(
    tool: &Path,
    package: &Package,
    released: &Interfaces,
    current: &Interfaces,
) -> Result<Vec<String>> {
    eprintln!("{}", package.name);
    let (mut old, new) = (released.read(package)?, current.read(package)?);
    let lost = reexports::lost(&old, &new).into_iter();
    let mut breaks: Vec<_> = lost
        .map(|name| format!("`{name}` is no longer re-exported"))
        .collect();
    for name in reexports::withdraw_moved(&mut old, &new) {
        eprintln!("`{name}` has moved to another crate, so only its name is compared");
    }
    let baseline = tempfile::NamedTempFile::new()?;
    std::fs::write(&baseline, old.to_string())?;
    let mut command = Command::new(tool);
    // Left to the version numbers, a step from 0.1 to 0.2 would excuse any break.
    command.args(["semver-checks", "--release-type", "minor"]);
    command.arg("--baseline-rustdoc").arg(baseline.path());
    command.arg("--current-rustdoc").arg(current.file(package));
    if !command.status()?.success() {
        breaks.push(format!("{TOOL} failed, as it says above"));
    }
    Ok(breaks)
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
