//! `cargo xtask release-check`: what is released works outside the checkout.

mod archives;
mod compatibility;
mod installs;
mod interfaces;
mod platforms;
mod projects;
mod python_names;
mod reexports;
mod releases;
mod wheels;

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};
use clap::ValueEnum;

use crate::workspace::{Package, cargo, packages};

#[derive(clap::Args)]
pub struct Options {
    /// The checks to run [default: all]
    checks: Vec<Check>,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum Check {
    /// `cargo package --workspace` builds each package
    Package,
    /// A new project for each crate, with no lock file, runs the crate's examples
    Projects,
    /// The command builds and runs without the LGPL feature
    NoLgpl,
    /// `cargo install --locked` from the packages gives a command that runs
    Install,
    /// So does that from a git URL, at the last commit
    Git,
    /// A wheel gives the rod's spectrum, by the module and by the command, with no Rust on the path
    Wheel,
    /// So does `pip install` from a git URL, at the last commit
    PipGit,
    /// cargo-semver-checks finds every public name of each release still working
    Semver,
    /// Griffe finds the same of the Python package's names, arguments and attributes
    PythonNames,
    /// The libraries and the command type-check for Windows and macOS
    Platforms,
}

/// A temporary folder, out of reach of the checkout's manifest, settings and lock file.
struct Outside {
    folder: PathBuf,
    packages: Vec<Package>,
}

impl Outside {
    /// Cargo in `folder`. All builds share one target directory, which is new since Cargo takes a
    /// package that it has built once for unchanged as long as its version is.
    fn cargo_in(&self, folder: &std::path::Path) -> Command {
        self.building(cargo(), folder)
    }

    /// The same for a program that calls Cargo.
    fn building(&self, mut command: Command, folder: &std::path::Path) -> Command {
        command
            .current_dir(folder)
            .env("CARGO_TARGET_DIR", self.folder.join("target"));
        command
            .env("CARGO_INCREMENTAL", "0")
            .env("CARGO_PROFILE_DEV_DEBUG", "false");
        command
    }

    fn new_folder(&self, name: &str) -> Result<PathBuf> {
        let folder = self.folder.join(name);
        std::fs::create_dir_all(&folder)?;
        Ok(folder)
    }
}

pub fn run(options: &Options) -> Result<()> {
    let checks = match &options.checks[..] {
        [] => Check::value_variants(),
        chosen => chosen,
    };
    let temporary = tempfile::tempdir()?;
    let outside = Outside {
        folder: temporary.path().to_owned(),
        packages: packages()?,
    };
    outside.package(checks.contains(&Check::Package))?;
    for check in checks {
        eprintln!("\n== {check:?}");
        let result = match check {
            Check::Package => outside.check_contents(),
            Check::Projects => outside.check_projects(),
            Check::NoLgpl => outside.check_without_lgpl(),
            Check::Install => outside.check_install(),
            Check::Git => outside.check_git_install(),
            Check::Wheel => outside.check_wheel(),
            Check::PipGit => outside.check_pip_from_git(),
            Check::Platforms => platforms::check(&outside.packages),
            Check::PythonNames => python_names::check(),
            Check::Semver => compatibility::check(&outside.packages),
        };
        result.with_context(|| format!("the check {check:?} failed"))?;
    }
    println!("passed: {checks:?}");
    Ok(())
}
