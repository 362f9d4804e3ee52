//! The paper's corner, just outside the critical interval.

use anyhow::Result;

use super::comparison::Target::{AtMost, RatioAtMost};
use super::comparison::{Comparison, Target, alone, time};
use super::timing::Timing;
use super::{Bench, THREADS};
use crate::process::number;
use crate::table::rounded;
use crate::workspace::root;

const KAPPA: &str = "-3.1";
/// The relative error of the gradient at which the peer may stop.
const PEER_ACCURACY: &str = "1e-2";

/// The corner element against adaptive Galerkin, which has a hundred times the error to reach.
pub fn corner(bench: &Bench) -> Result<Vec<Comparison>> {
    let mut command = bench
        .signfem
        .command("solve", &root().join("data/corner.toml"));
    command.args(["--threads", THREADS, "--no-output"]);
    command.args(["--order=7", "--size=0.25", "--tolerance=9e-5"]);
    command.arg(format!("--set=kappa={KAPPA}"));
    let mut ours = bench.time("signfem", &mut command, "/timings/total")?;
    ours.seconds -= number(&ours.report, "/timings/error")?;

    let [adaptive, graded] = ["adaptive", "graded"].map(|setting| peer(bench, setting));
    let what = format!(
        "corner, P{}, kappa = {KAPPA}, without the error norms",
        ours.report["order"]
    );
    let error = 100.0 * number(&ours.report, "/error/h1")?;
    let unknowns = number(&ours.report, "/unknowns")?;
    Ok(vec![
        time(what, &ours, adaptive.as_ref(), RatioAtMost(1.0)),
        time("the same".to_owned(), &ours, graded.as_ref(), Target::None),
        alone("the error of ∇u", error, "%", AtMost(0.01)),
        alone("the size", unknowns, "unknowns", AtMost(5e4)),
    ])
}

/// `graded` is told where the corner is, and refines there before its first solve.
fn peer(bench: &Bench, setting: &str) -> Option<Timing> {
    let arguments = [KAPPA, PEER_ACCURACY, setting].map(AsRef::as_ref);
    let mut peer = bench.small_ngsolve("corner.py", &arguments)?;
    let error = rounded(100.0 * number(&peer.report, "/error").ok()?);
    peer.name += &format!(
        ", {setting}, solves: {}, error {error}%",
        peer.report["steps"]
    );
    Some(peer)
}
