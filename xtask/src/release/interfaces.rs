//! The crates' interfaces, as rustdoc's JSON.
//!
//! Left to make these, cargo-semver-checks builds the dependencies anew for each crate of each release.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use serde_json::Value;

use super::releases::Release;
use crate::process::{output, show};
use crate::workspace::{Package, cargo, root, target_folder};

/// Those that cargo-semver-checks itself would pass.
const RUSTDOC_FLAGS: &str = "-Z unstable-options --output-format=json --document-private-items --document-hidden-items --cap-lints=allow";

/// A folder with a file for each crate.
pub struct Interfaces(PathBuf);

impl Interfaces {
    pub fn of_checkout(packages: &[Package]) -> Result<Self> {
        let interfaces = Self(target_folder("interfaces/checkout")?);
        interfaces.document(root(), packages)?;
        Ok(interfaces)
    }

    /// These are kept from run to run, as long as the toolchain is the same.
    pub fn of_release(release: &Release, packages: &[Package]) -> Result<Self> {
        let version = output(cargo().arg("--version"))?;
        let toolchain = version.trim().replace(|c: char| !c.is_alphanumeric(), "-");
        let folder = format!("interfaces/{}-{toolchain}", release.commit);
        let interfaces = Self(target_folder(&folder)?);
        if !packages
            .iter()
            .all(|package| interfaces.file(package).is_file())
        {
            interfaces.document(release.files.path(), packages)?;
        }
        Ok(interfaces)
    }

    pub fn file(&self, package: &Package) -> PathBuf {
        self.0.join(file_name(package))
    }

    pub fn read(&self, package: &Package) -> Result<Value> {
        Ok(serde_json::from_slice(&fs::read(self.file(package))?)?)
    }

    fn document(&self, workspace: &Path, packages: &[Package]) -> Result<()> {
        let build = target_folder("interfaces/build")?;
        let cargo_for_all = |arguments: &[&str]| {
            let mut command = cargo();
            command.current_dir(workspace).args(arguments);
            command.env("CARGO_TARGET_DIR", &build);
            command.env("CARGO_INCREMENTAL", "0");
            command.env("RUSTC_BOOTSTRAP", "1");
            command.env("RUSTDOCFLAGS", RUSTDOC_FLAGS);
            command.args(
                packages
                    .iter()
                    .flat_map(|package| ["--package", &package.name]),
            );
            command
        };
        // Only the dependencies may be shared. Where a release has the checkout's version number,
        // Cargo would take the crates of one for those of the other.
        show(&mut cargo_for_all(&["clean", "--locked"]))?;
        show(cargo_for_all(&["doc", "--locked", "--lib", "--no-deps"]).arg("--all-features"))?;
        for package in packages {
            let made = build.join("doc").join(file_name(package));
            fs::rename(made, self.file(package))?;
        }
        Ok(())
    }
}

fn file_name(package: &Package) -> String {
    format!("{}.json", package.name.replace('-', "_"))
}
