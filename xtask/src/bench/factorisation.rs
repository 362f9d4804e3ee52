//! The complex symmetric factorisation alone, on the matrices of two waves.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use super::case::{Case, Problem};
use super::comparison::Target::{AtMost, RatioAtMost};
use super::comparison::{Comparison, Target, alone, memory, time};
use super::python::{MESHIO, NGSOLVE, PARDISO};
use super::timing::Timing;
use super::{Bench, THREADS};
use crate::process::{number, output, show};
use crate::workspace::{cargo, target_folder};

/// Edge elements of degree 2 have about so many unknowns for each vertex.
const PER_VERTEX: f64 = 56.0;

pub fn ldlt(bench: &Bench) -> Result<Vec<Comparison>> {
    show(cargo().args([
        "build",
        "--release",
        "--package=signfem-solvers",
        "--example=factorise",
    ]))?;
    let program = target_folder("release")?.join("examples/factorise");
    let cases = [
        ("a wave in 2D", Case::new(Problem::Disc, 2, 5e5, 0.0)),
        (
            "Maxwell's equations in 3D",
            Case::new(Problem::Cube, 1, 1e5 / PER_VERTEX, 0.0),
        ),
    ];
    let mut rows = Vec::new();
    for (name, case) in cases {
        let folder = matrix(bench, &case)?;
        let ours = |mode: &str| {
            let mut command = Command::new(&program);
            command
                .arg(&folder)
                .arg(mode)
                .env("RAYON_NUM_THREADS", THREADS);
            bench.time(&format!("signfem, {mode}"), &mut command, "/seconds")
        };
        let (loaded, planes, graph) = (ours("load")?, ours("planes")?, ours("graph")?);
        let (planes, peer) = (beyond(planes, &loaded), pardiso(bench, &folder));
        let planned = number(&planes.report, "/planned")? / 1e9;
        let what = format!("{name}, {} unknowns", planes.report["unknowns"]);
        rows.extend([
            time(what, &planes, peer.as_ref(), RatioAtMost(1.0)),
            memory(&planes, peer.as_ref(), RatioAtMost(1.0)),
            alone(
                "the plan's error in that",
                100.0 * (planned / planes.gigabytes - 1.0).abs(),
                "%",
                AtMost(20.0),
            ),
            alone(
                "the solution's error",
                number(&planes.report, "/error")?,
                "",
                AtMost(1e-8),
            ),
            time(
                "with no points, by the graph".to_owned(),
                &graph,
                peer.as_ref(),
                Target::None,
            ),
        ]);
    }
    Ok(rows)
}

/// The folder of the matrix, which is kept from run to run.
fn matrix(bench: &Bench, case: &Case) -> Result<PathBuf> {
    let mesh = bench.mesh_file(case)?;
    let folder = mesh.with_extension("matrix");
    if !folder.join("points").exists() {
        let mut command = bench.python.script("wave_matrix.py", &[MESHIO, NGSOLVE])?;
        output(command.arg(mesh).arg(&folder))?;
    }
    Ok(folder)
}

fn pardiso(bench: &Bench, folder: &Path) -> Option<Timing> {
    let run = |mode: &str| {
        bench.peer("Pardiso", || {
            let mut command = bench.python.script("factorise.py", &[NGSOLVE, PARDISO])?;
            command.arg(folder).arg(mode);
            Ok(command)
        })
    };
    Some(beyond(run("solve")?, &run("load")?))
}

/// With only the memory that a run takes beyond one that `loaded` the matrix.
fn beyond(timing: Timing, loaded: &Timing) -> Timing {
    Timing {
        gigabytes: timing.gigabytes - loaded.gigabytes,
        ..timing
    }
}
