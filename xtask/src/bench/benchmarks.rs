//! The benchmarks and their targets.

use anyhow::{Result, ensure};

use super::Bench;
use super::case::Case;
use super::case::Problem::{self, Cube, Disc, Flat, Wire};
use super::colloid::{distribution, orientations};
use super::comparison::Target::{AtMost, FasterBy, RatioAtMost};
use super::comparison::{Comparison, Target, memory, time};
use super::corner::corner;
use super::factorisation::ldlt;
use super::measures::measures;
use super::package::package;
use super::particles::{gold, spheroid};
use super::peers::{BEST_DIRECT, DIRECT, ITERATIVE, checked};
use super::revolved;
use super::shared_basis::{lattice, square};
use super::timing::Timing;
use super::wave::{pair, wave};
use crate::process::number;

type Rows = Result<Vec<Comparison>>;
type Benchmark = (&'static str, fn(&Bench) -> Rows);

#[rustfmt::skip]
pub const BENCHMARKS: &[Benchmark] = &[
    ("p1", |bench| solve(bench, Case::new(Disc, 1, 1e6, -9.0), RatioAtMost(0.4), AtMost(1.8))),
    ("p1-near", |bench| solve(bench, Case::new(Disc, 1, 1e6, -1.05), RatioAtMost(0.6), AtMost(1.8))),
    ("p2", |bench| solve(bench, Case::new(Disc, 2, 1e6, -9.0), RatioAtMost(0.5), AtMost(1.8))),
    ("recipe", recipe),
    ("growth", |bench| growth(bench, Disc, 1e5)),
    ("overhead", overhead),
    ("ldlt", ldlt),
    ("cube-p1", |bench| solid(bench, Case::new(Cube, 1, 7e4, -9.0), 0.5, RatioAtMost(1.0))),
    ("cube-p2", |bench| solid(bench, Case::new(Cube, 2, 7e4, -9.0), 0.5, RatioAtMost(1.0))),
    ("layered-p1", |bench| solid(bench, Case::new(Cube, 1, 7e4, -9.0).on_own_mesh(), 0.5, RatioAtMost(1.0))),
    ("layered-p2", |bench| solid(bench, Case::new(Cube, 2, 7e4, -9.0).on_own_mesh(), 0.5, RatioAtMost(1.0))),
    ("flat", |bench| solid(bench, Case::new(Flat, 1, 7e4, -1.05), 1.0, Target::None)),
    ("cube-large", |bench| solid(bench, Case::new(Cube, 1, 5e5, -9.0), 0.15, AtMost(1.5))),
    ("cube-large-p2", |bench| solid(bench, Case::new(Cube, 2, 5e5, -9.0), 0.15, AtMost(1.5))),
    ("layered-large", |bench| solid(bench, Case::new(Cube, 1, 5e5, -9.0).on_own_mesh(), 0.15, AtMost(1.5))),
    ("layered-large-p2", |bench| solid(bench, Case::new(Cube, 2, 5e5, -9.0).on_own_mesh(), 0.15, AtMost(1.5))),
    ("probe", probe),
    ("cube-growth", |bench| growth(bench, Cube, 7e4)),
    ("cube-huge", huge),
    ("spheroid", spheroid),
    ("gold", gold),
    ("corner", corner),
    ("wave", wave),
    ("wave-pair", pair),
    ("rod", revolved::rod),
    ("mirror", revolved::mirror),
    ("glass", revolved::glass),
    ("dimer", revolved::dimer),
    ("maxwell-scale", revolved::scale),
    ("measures", measures),
    ("reading", reading),
    ("spectrum", spectrum),
    ("lattice", lattice),
    ("square", square),
    ("distribution", distribution),
    ("orientations", orientations),
    ("python", package),
];

fn describe(case: &Case, ours: &Timing) -> Result<String> {
    Ok(case.describe(number(&ours.report, "/unknowns")?))
}

/// `timings.solve` against the fastest Galerkin solve.
fn solve(bench: &Bench, case: Case, seconds: Target, gigabytes: Target) -> Rows {
    let ours = bench.solve(&case, "solve")?;
    let peer = bench
        .galerkin(&case, &[case.value], DIRECT)
        .map(|peer| checked(peer, &ours));
    Ok(vec![
        time(describe(&case, &ours)?, &ours, peer.as_ref(), seconds),
        memory(&ours, peer.as_ref(), gigabytes),
    ])
}

/// In 3D: against the fastest direct solve, and the fastest iterative one.
fn solid(bench: &Bench, case: Case, ratio: f64, gigabytes: Target) -> Rows {
    let ours = bench.solve(&case, "solve")?;
    ensure!(
        ours.report["converged"] == true,
        "the solve did not converge"
    );
    let direct = if case.unknowns > 1e5 {
        BEST_DIRECT
    } else {
        DIRECT
    };
    let [direct, iterative] = [direct, ITERATIVE].map(|solvers| {
        bench
            .galerkin(&case, &[case.value], solvers)
            .map(|peer| checked(peer, &ours))
    });
    let what = format!(
        "{}, {} iterations",
        describe(&case, &ours)?,
        ours.report["iterations"]
    );
    Ok(vec![
        time(what, &ours, direct.as_ref(), RatioAtMost(ratio)),
        time(
            "the same".to_owned(),
            &ours,
            iterative.as_ref(),
            RatioAtMost(1.0),
        ),
        memory(&ours, direct.as_ref(), gigabytes),
    ])
}

/// What one probe's estimate adds in 3D.
fn probe(bench: &Bench) -> Rows {
    let row = |case: Case| {
        let report = bench.solve(&case, "total")?.report;
        let [solve, estimate] =
            ["solve", "estimate"].map(|key| number(&report, &format!("/timings/{key}")));
        let solve = solve?;
        Ok(Comparison {
            what: format!(
                "with all estimates; {}",
                case.describe(number(&report, "/unknowns")?)
            ),
            unit: "s",
            ours: solve + estimate?,
            against: Some(("the solve in that run".to_owned(), solve)),
            target: RatioAtMost(1.3),
        })
    };
    let cases = [1, 2].map(|order| Case::new(Cube, order, 7e4, -9.0));
    (cases.into_iter().chain(cases.map(Case::on_own_mesh)))
        .map(row)
        .collect()
}

fn huge(bench: &Bench) -> Rows {
    let case = Case::new(Cube, 1, 3e6, -9.0);
    let ours = bench.solve_in_memory(&case)?;
    let what = format!(
        "{}, {} iterations",
        describe(&case, &ours)?,
        ours.report["iterations"]
    );
    Ok(vec![
        time(what, &ours, None, Target::None),
        memory(&ours, None, Target::None),
    ])
}

/// The paper's circular case, at its contrast.
fn recipe(bench: &Bench) -> Rows {
    let case = Case::new(Disc, 1, 2e4, -2.0);
    let ours = bench.solve(&case, "solve")?;
    let peer = bench.recipe(&case, &ours);
    Ok(vec![
        time(
            describe(&case, &ours)?,
            &ours,
            peer.as_ref(),
            FasterBy(1000.0),
        ),
        memory(&ours, peer.as_ref(), Target::None),
    ])
}

/// From so many unknowns to ten times as many.
fn growth(bench: &Bench, problem: Problem, unknowns: f64) -> Rows {
    let [small, large] =
        [unknowns, 10.0 * unknowns].map(|unknowns| Case::new(problem, 1, unknowns, -9.0));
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
        ours: whole.seconds - solve,
        against: Some(("the solve in that run".to_owned(), solve)),
        target: RatioAtMost(1.0),
    }])
}

/// From the file to a checked mesh with its neighbours, where meshio gives bare arrays.
fn reading(bench: &Bench) -> Rows {
    let case = Case::new(Disc, 1, 5e5, -9.0);
    let ours = bench.solve(&case, "mesh")?;
    let what = format!(
        "reading ASCII MSH 4.1, {} cells",
        number(&ours.report, "/cells")?
    );
    Ok(vec![time(
        what,
        &ours,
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
        .galerkin(&case, &wavelengths, DIRECT)
        .map(|peer| checked(peer, &single))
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
