//! The code for other systems type-checks. Nothing is linked or run.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

use crate::process::{output, show};
use crate::workspace::{Package, cargo, root};

const TARGETS: [&str; 2] = ["x86_64-pc-windows-msvc", "aarch64-apple-darwin"];

pub fn check(packages: &[Package]) -> Result<()> {
    for target in TARGETS {
        let mut command = cargo();
        command.current_dir(root());
        command.args(["check", "--locked", "--target", target]);
        for Package { name, .. } in packages {
            command.args(["--package", name]);
        }
        if !has_library(target)? {
            show(Command::new("rustup").args(["target", "add", target]))
                .with_context(|| format!("the check needs the standard library for {target}"))?;
        }
        show(&mut command)?;
    }
    Ok(())
}

/// Whether the standard library is in the toolchain, or in a `--sysroot` that the flags give.
fn has_library(target: &str) -> Result<bool> {
    let variable = format!(
        "CARGO_TARGET_{}_RUSTFLAGS",
        target.to_uppercase().replace('-', "_")
    );
    let flags = std::env::var("RUSTFLAGS").or_else(|_| std::env::var(variable));
    let mut rustc = Command::new("rustc");
    rustc.args(flags.unwrap_or_default().split_whitespace());
    let folder = output(rustc.args(["--print", "target-libdir", "--target", target]))?;
    Ok(Path::new(folder.trim()).is_dir())
}
