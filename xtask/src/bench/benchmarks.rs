//! The benchmarks and their targets.

use anyhow::Result;

use super::Bench;
use super::case::Case;
use super::case::Problem::{Cube, Disc, Flat, Wire};
use super::comparison::Target::{AtMost, FasterBy, RatioAtMost};
use super::comparison::{Comparison, Target};
use super::timing::Timing;
use crate::process::number;

type Rows = Result<Vec<Comparison>>;
type Benchmark = (&'static str, fn(&Bench) -> Rows);

#[rustfmt::skip]
pub const BENCHMARKS: [Benchmark; 13] = [
    ("p1", |bench| solve(bench, Case::new(Disc, 1, 1e6, -9.0), RatioAtMost(0.4), AtMost(1.8))),
    ("p1-near", |bench| solve(bench, Case::new(Disc, 1, 1e6, -1.05), RatioAtMost(0.6), AtMost(1.8))),
    ("p2", |bench| solve(bench, Case::new(Disc, 2, 1e6, -9.0), RatioAtMost(0.5), AtMost(1.8))),
    ("recipe", recipe),
    ("growth", growth),
    ("overhead", overhead),
    ("cube-p1", |bench| solve(bench, Case::new(Cube, 1, 7e4, -9.0), RatioAtMost(1.0), Target::None)),
    ("cube-p2", |bench| solve(bench, Case::new(Cube, 2, 7e4, -9.0), RatioAtMost(1.0), Target::None)),
    ("cube-large", |bench| solve(bench, Case::new(Cube, 1, 5e5, -9.0), Target::None, AtMost(12.0))),
    ("flat", |bench| solve(bench, Case::new(Flat, 1, 7e4, -1.05), Target::None, Target::None)),
    ("flat-large", |bench| solve(bench, Case::new(Flat, 1, 5e5, -1.05), Target::None, AtMost(12.0))),
    ("reading", reading),
    ("spectrum", spectrum),
];

fn time(what: String, own: &Timing, other: Option<&Timing>, target: Target) -> Comparison {
    let against = other.map(|other| (other.name.clone(), other.seconds));
    Comparison {
        what,
        unit: "s",
        own: own.seconds,
        against,
        target,
    }
}

fn memory(own: &Timing, other: Option<&Timing>, target: Target) -> Comparison {
    let against = other.map(|other| (other.name.clone(), other.gigabytes));
    Comparison {
        what: "peak memory".to_owned(),
        unit: "GB",
        own: own.gigabytes,
        against,
        target,
    }
}

fn describe(case: &Case, own: &Timing) -> Result<String> {
    Ok(case.describe(number(&own.report, "/unknowns")?))
}

/// `timings.solve` against the fastest Galerkin solve.
fn solve(bench: &Bench, case: Case, seconds: Target, gigabytes: Target) -> Rows {
    let own = bench.solve(&case, "solve")?;
    let peer = bench.galerkin(&case, &[case.value], &own);
    Ok(vec![
        time(describe(&case, &own)?, &own, peer.as_ref(), seconds),
        memory(&own, peer.as_ref(), gigabytes),
    ])
}

/// The paper's circular case, at its contrast.
fn recipe(bench: &Bench) -> Rows {
    let case = Case::new(Disc, 1, 2e4, -2.0);
    let own = bench.solve(&case, "solve")?;
    let peer = bench.recipe(&case, &own);
    Ok(vec![
        time(
            describe(&case, &own)?,
            &own,
            peer.as_ref(),
            FasterBy(1000.0),
        ),
        memory(&own, peer.as_ref(), Target::None),
    ])
}

fn growth(bench: &Bench) -> Rows {
    let [small, large] = [1e5, 1e6].map(|unknowns| Case::new(Disc, 1, unknowns, -9.0));
    let mut before = bench.solve(&small, "solve")?;
    before.name = format!(
        "signfem at {} unknowns",
        number(&before.report, "/unknowns")?
    );
    let after = bench.solve(&large, "solve")?;
    Ok(vec![
        time(
            describe(&large, &after)?,
            &after,
            Some(&before),
            RatioAtMost(15.0),
        ),
        memory(&after, Some(&before), RatioAtMost(12.0)),
    ])
}

/// All that a run from shapes to files does beside solving.
fn overhead(bench: &Bench) -> Rows {
    let case = Case::new(Disc, 1, 1e6, -9.0);
    let whole = bench.solve_from_shapes(&case)?;
    let solve = number(&whole.report, "/timings/solve")?;
    eprintln!("  {}", whole.report["timings"]);
    Ok(vec![Comparison {
        what: format!("meshing, estimate and output; {}", describe(&case, &whole)?),
        unit: "s",
        own: whole.seconds - solve,
        against: Some(("the solve in that run".to_owned(), solve)),
        target: RatioAtMost(1.0),
    }])
}

/// From the file to a checked mesh with its neighbours, where meshio gives bare arrays.
fn reading(bench: &Bench) -> Rows {
    let case = Case::new(Disc, 1, 5e5, -9.0);
    let own = bench.solve(&case, "mesh")?;
    let what = format!(
        "reading ASCII MSH 4.1, {} cells",
        number(&own.report, "/cells")?
    );
    Ok(vec![time(
        what,
        &own,
        bench.meshio(&case).as_ref(),
        FasterBy(3.0),
    )])
}

fn spectrum(bench: &Bench) -> Rows {
    const COUNT: f64 = 200.0;
    let wavelengths = [300.0, 400.0, 500.0];
    let [from, .., to] = wavelengths;
    let case = Case::new(Wire, 1, 2.5e5, to);
    let mut single = bench.solve(&case, "solve")?;
    single.name = "one signfem solve".to_owned();
    let sweep = bench.sweep(&case, &format!("{from}:{to}:{COUNT}"))?;
    let peer = bench
        .galerkin(&case, &wavelengths, &single)
        .map(|peer| Timing {
            name: format!(
                "{}: {COUNT} × the mean of {} solves",
                peer.name,
                wavelengths.len()
            ),
            seconds: COUNT * peer.seconds,
            ..peer
        });
    let unknowns = number(&single.report, "/unknowns")?;
    let what = format!("{COUNT} wavelengths, P1, {unknowns} unknowns");
    Ok(vec![
        time(what.clone(), &sweep, Some(&single), RatioAtMost(3.0)),
        time(what, &sweep, peer.as_ref(), FasterBy(100.0)),
    ])
}
