//! What experiments measure of a gold rod in a wave, each against one plain spectrum of it.

use anyhow::Result;

use super::comparison::Target::RatioAtMost;
use super::comparison::{Comparison, time};
use super::{Bench, THREADS};
use crate::workspace::root;

const SPECTRUM: &str = "--vary=wavelength=450:950:200";
const MAP: [&str; 2] = ["--vary=across=-40:40:50", "--vary=along=-40:40:50"];

pub fn measures(bench: &Bench) -> Result<Vec<Comparison>> {
    let run = |name: &str, verb: &str, problem: &str, options: &[&str]| {
        let file = root().join(format!("xtask/problems/{problem}.toml"));
        let mut command = bench.signfem.command(verb, &file);
        command
            .args(["--threads", THREADS, "--no-output"])
            .args(options);
        bench.time(name, &mut command, "/timings/total")
    };
    let plain = run("its plain spectrum", "sweep", "rod", &[SPECTRUM])?;
    let cases: [(_, _, _, &[_], _); 4] = [
        (
            "its spectrum in all orientations",
            "sweep",
            "rod-tumbling",
            &[SPECTRUM],
            3.0,
        ),
        (
            "that of a distribution of lengths",
            "sweep",
            "rod-lengths",
            &[SPECTRUM],
            12.0,
        ),
        (
            "an electron map of 50 × 50 positions",
            "sweep",
            "rod-beam",
            &MAP,
            3.0,
        ),
        (
            "its T-matrix to degree 6 at each wavelength",
            "tmatrix",
            "rod",
            &[SPECTRUM, "--degree=6"],
            5.0,
        ),
    ];
    let compared = |(what, verb, problem, options, ratio): (&str, _, _, _, _)| {
        let timing = run("signfem", verb, problem, options)?;
        Ok(time(
            what.to_owned(),
            &timing,
            Some(&plain),
            RatioAtMost(ratio),
        ))
    };
    cases.into_iter().map(compared).collect()
}
