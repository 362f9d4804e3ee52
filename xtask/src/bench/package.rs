//! The Python package, against the command and against itself.

use std::process::Command;

use anyhow::Result;

use super::case::Problem::Disc;
use super::comparison::Target::{FasterBy, RatioAtMost};
use super::comparison::{Comparison, time};
use super::python::{DASK, NUMPY};
use super::timing::Timing;
use super::{Bench, THREADS};
use crate::process::{number, output};
use crate::workspace::root;

pub fn package(bench: &Bench) -> Result<Vec<Comparison>> {
    let folder = bench.folder.join("package");
    eprintln!("  building the package");
    let mut pip = Command::new(bench.python.require(&[NUMPY, DASK])?);
    pip.args(["-m", "pip", "install", "--no-deps", "--upgrade", "--target"]);
    output(pip.arg(&folder).arg(root()))?;
    let script = || {
        let mut command = bench.python.script("package.py", &[NUMPY, DASK])?;
        command.env("PYTHONPATH", &folder);
        anyhow::Ok(command)
    };

    let mut rows = Vec::new();
    let size = 0.008 / bench.settings.scale.sqrt();
    for (name, file, size) in [
        ("the rod", root().join("data/rod.toml"), None),
        ("the disc", Disc.file(), Some(format!("--size={size}"))),
    ] {
        let mut command = bench.signfem.command("solve", &file);
        command
            .args(["--no-output", "--threads", THREADS])
            .args(&size);
        let command = bench.time("the command", &mut command, "/timings/total")?;
        let mut python = script()?;
        python
            .arg("solve")
            .arg(&file)
            .args(["--threads", THREADS])
            .args(&size);
        let solve = bench.time("that solve", &mut python, "/solve")?;
        let field = bench.time("field()", &mut python, "/field")?;
        let what = format!(
            "signfem.solve() of {name}, {} unknowns",
            number(&command.report, "/unknowns")?
        );
        rows.push(time(what, &solve, Some(&command), RatioAtMost(1.1)));
        rows.push(time(
            "field() at 100,000 points".to_owned(),
            &field,
            Some(&solve),
            RatioAtMost(1.0),
        ));
    }
    for (what, wavelengths) in [("a spectrum of 101 wavelengths", "101"), ("one solve", "1")] {
        let [one, two]: [Result<Timing>; 2] =
            [("1", "one worker"), ("2", "two workers")].map(|(workers, name)| {
                let mut command = script()?;
                command.args(["scan", "--workers", workers, "--wavelengths", wavelengths]);
                bench.time(name, &mut command, "/seconds")
            });
        let what = format!("40 shapes on two of Dask's workers, {what} each");
        rows.push(time(what, &two?, Some(&one?), FasterBy(1.7)));
    }
    Ok(rows)
}
