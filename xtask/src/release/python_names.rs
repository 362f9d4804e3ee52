//! Each release's Python names, arguments and attributes keep working.

use std::process::Command;

use anyhow::Result;

use super::releases::compare_with_each;
use crate::environment::{create, program};
use crate::process::output;
use crate::workspace::{root, target_folder};

/// The version that `.ci/run` checks the script against.
const GRIFFE: &str = "griffe==2.5.0";

pub fn check() -> Result<()> {
    let environment = target_folder("tools/griffe")?;
    create(&environment)?;
    let python = || Command::new(program(&environment, "python"));
    output(python().args(["-m", "pip", "install", GRIFFE]))?;
    compare_with_each(|release| {
        let released = release.files.path().join("python");
        if !released.is_dir() {
            return Ok(Vec::new());
        }
        let mut script = python();
        script.arg(root().join("python/tools/compare_names.py"));
        let breaks = output(script.arg(released).arg(root().join("python")))?;
        Ok(breaks.lines().map(String::from).collect())
    })
}
