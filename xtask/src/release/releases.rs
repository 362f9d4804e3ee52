//! The releases whose public names must keep working.

use std::process::Command;

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

use crate::process::output;
use crate::workspace::root;

const RELEASES: [&str; 2] = ["4a2ea1d", "2f07eb6"];

pub struct Release {
    pub commit: &'static str,
    pub files: TempDir,
}

impl Release {
    fn unpack(commit: &'static str) -> Result<Self> {
        let files = tempfile::tempdir()?;
        let archive = files.path().join("release.tar");
        let mut git = Command::new("git");
        git.args(["archive", commit, "--output"]).arg(&archive);
        output(git.current_dir(root()))
            .with_context(|| format!("the check needs the history back to {commit}"))?;
        let mut tar = Command::new("tar");
        output(tar.arg("-xf").arg(archive).current_dir(files.path()))?;
        Ok(Self { commit, files })
    }
}

/// Asks `breaks` for what each release has lost, and fails if any has.
pub fn compare_with_each(breaks: impl Fn(&Release) -> Result<Vec<String>>) -> Result<()> {
    let mut all = Vec::new();
    for commit in RELEASES {
        eprintln!("against {commit}");
        let found = breaks(&Release::unpack(commit)?)?;
        all.extend(found.iter().map(|line| format!("since {commit}: {line}")));
    }
    ensure!(all.is_empty(), "{}", all.join("\n"));
    Ok(())
}
