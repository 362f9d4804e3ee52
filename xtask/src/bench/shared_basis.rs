//! Spectra of lattices and of corners on one reduced basis, against their own solves.

use anyhow::{Result, ensure};
use num_complex::Complex64;

use super::comparison::Target::{AtMost, RatioAtMost};
use super::comparison::{Comparison, alone, time};
use super::spectra::{built_in, describe, points};
use super::timing::Timing;
use super::{Bench, THREADS};
use crate::process::number;
use crate::workspace::root;

/// Silver's plasmons, and the whole critical interval of its right angles.
const RANGE: &str = "320:520:200";
/// A solve's time depends on the wavelength, so it is the mean over the middles of five equal parts of that.
const SOLVED: [u32; 5] = [340, 380, 420, 460, 500];

/// From a file of `xtask/problems` to its spectrum, with its time over that of one solve.
fn spectrum(bench: &Bench, problem: &str) -> Result<(Timing, Comparison)> {
    let sweep = bench.spectrum(problem, RANGE, &[])?;
    ensure!(
        sweep.report["factorised_once"] == true,
        "some points were solved alone"
    );
    let file = root().join(format!("xtask/problems/{problem}.toml"));
    let solve = |wavelength: u32| {
        let mut command = bench.signfem.command("solve", &file);
        command.args(["--threads", THREADS, "--no-output"]);
        command.arg(format!("--set=wavelength={wavelength}"));
        bench.time("one solve", &mut command, "/timings/total")
    };
    let mut solves = SOLVED.into_iter().map(solve).collect::<Result<Vec<_>>>()?;
    solves[0].seconds = solves.iter().map(|solve| solve.seconds).sum::<f64>() / solves.len() as f64;
    let what = format!("{problem}, {}", describe(&sweep)?);
    let row = time(what, &sweep, solves.first(), RatioAtMost(5.0));
    Ok((sweep, row))
}

/// Round wires, which have no corners.
pub fn lattice(bench: &Bench) -> Result<Vec<Comparison>> {
    Ok(vec![spectrum(bench, "wires")?.1])
}

/// One square in a field, and a lattice of them, which has Obnosov's formula.
pub fn square(bench: &Bench) -> Result<Vec<Comparison>> {
    let ((_, single), (sweep, periodic)) =
        (spectrum(bench, "square")?, spectrum(bench, "squares")?);
    let (silver, glass, mut worst) = (built_in("silver"), 2.25, 0.0_f64);
    for point in points(&sweep)? {
        let kappa = silver(number(point, "/value")?) / glass;
        let found = Complex64::new(
            number(point, "/effective/re/0/0")?,
            number(point, "/effective/im/0/0")?,
        );
        let exact = glass * ((1.0 + 3.0 * kappa) / (3.0 + kappa)).sqrt();
        worst = worst.max((found / exact - 1.0).norm());
    }
    let error = alone(
        "the largest error of its effective ε",
        100.0 * worst,
        "%",
        AtMost(0.1),
    );
    Ok(vec![single, periodic, error])
}
