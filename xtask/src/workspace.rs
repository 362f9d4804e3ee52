//! The checkout: its folders and its packages.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use serde::Deserialize;

use crate::process::output;

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .parent()
        .expect("xtask is in the checkout")
}

/// Cargo, in the checkout's root.
pub fn cargo() -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    command.current_dir(root());
    command
}

#[derive(Deserialize)]
struct Metadata {
    packages: Vec<Package>,
    target_directory: PathBuf,
}

#[derive(Deserialize)]
pub struct Package {
    pub name: String,
    pub version: String,
    /// The registries that it may go to, if not all.
    publish: Option<Vec<String>>,
    pub dependencies: Vec<Dependency>,
    /// What each feature enables.
    pub features: BTreeMap<String, Vec<String>>,
    pub targets: Vec<Target>,
}

#[derive(Deserialize)]
pub struct Dependency {
    pub name: String,
    /// The versions allowed.
    pub req: String,
    /// `dev`, `build`, or none for a normal dependency.
    #[cfg(test)]
    pub kind: Option<String>,
}

#[derive(Deserialize)]
pub struct Target {
    pub name: String,
    pub kind: Vec<String>,
    pub src_path: PathBuf,
}

/// The packages that are released as crates.
pub fn packages() -> Result<Vec<Package>> {
    packages_in(root())
}

/// The same for the workspace in another folder.
pub fn packages_in(workspace: &Path) -> Result<Vec<Package>> {
    let mut packages = metadata(workspace)?.packages;
    packages.retain(|package| package.publish.is_none());
    Ok(packages)
}

/// All packages, released or not.
#[cfg(test)]
pub fn members() -> Result<Vec<Package>> {
    Ok(metadata(root())?.packages)
}

/// What Cargo knows of the workspace's own packages.
fn metadata(workspace: &Path) -> Result<Metadata> {
    let text = output(cargo().current_dir(workspace).args([
        "metadata",
        "--no-deps",
        "--format-version",
        "1",
    ]))?;
    Ok(serde_json::from_str(&text)?)
}

/// A folder under `target/`, made if need be.
pub fn target_folder(name: &str) -> Result<PathBuf> {
    let folder = metadata(root())?.target_directory.join(name);
    std::fs::create_dir_all(&folder)
        .with_context(|| format!("cannot create {}", folder.display()))?;
    Ok(folder)
}
