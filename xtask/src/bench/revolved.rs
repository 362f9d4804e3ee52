//! Maxwell's equations for solids of revolution, from the problem file to the spectrum.

use anyhow::Result;
use serde_json::{Value, json};

use super::comparison::Target::{AtMost, RatioAtMost};
use super::comparison::{Comparison, Target, alone, memory, time};
use super::python::{NGSOLVE, SCIPY, SMUTHI, THREAD_VARIABLES, TREAMS};
use super::spectra::{built_in, column, describe, percent_off};
use super::timing::Timing;
use super::{Bench, THREADS};
use crate::process::number;
use crate::table::rounded;
use crate::workspace::root;

/// The largest error of the extinction and of the scattering that either program may have.
const PERCENT: f64 = 0.1;
/// The reference has so many wavelengths, which are among those of each sweep. The peers are timed on them too.
const SAMPLES: usize = 21;
const WAVELENGTHS: usize = 201;
const OUTPUTS: [&str; 2] = ["extinction", "scattering"];

struct Case {
    file: &'static str,
    range: [u32; 2],
    /// The file's problem, as the peer's script reads it.
    problem: Value,
    /// Its name, its script, and the modules that that needs.
    peer: (&'static str, &'static str, &'static [&'static str]),
    ratio: f64,
    gigabytes: Target,
}

const ELEMENTS: (&str, &str, &[&str]) = ("NGSolve", "revolved.py", &[NGSOLVE, SCIPY]);

fn dark_field() -> f64 {
    0.82 / 0.82_f64.hypot(0.57)
}

pub fn rod(bench: &Bench) -> Result<Vec<Comparison>> {
    let problem =
        json!({ "radius": 15, "centers": [-30, 30], "host": 1.77, "sine": 0.5_f64.sqrt() });
    compare(
        bench,
        Case {
            file: "rod",
            range: [450, 950],
            problem,
            peer: ELEMENTS,
            ratio: 0.1,
            gigabytes: AtMost(0.3),
        },
    )
}

pub fn mirror(bench: &Bench) -> Result<Vec<Comparison>> {
    let problem = json!({
        "radius": 40, "centers": [41.5, 41.5], "host": 1, "sine": dark_field(), "spacer": 1, "spacer_epsilon": 2.1,
    });
    compare(
        bench,
        Case {
            file: "mirror",
            range: [500, 900],
            problem,
            peer: ELEMENTS,
            ratio: 0.1,
            gigabytes: AtMost(0.5),
        },
    )
}

pub fn glass(bench: &Bench) -> Result<Vec<Comparison>> {
    let problem = json!({ "radius": 40, "centers": [45], "host": 1, "sine": dark_field(), "substrate": 2.25 });
    let peer = ("smuthi", "multipoles.py", &[SMUTHI][..]);
    compare(
        bench,
        Case {
            file: "glass",
            range: [400, 800],
            problem,
            peer,
            ratio: 0.3,
            gigabytes: Target::None,
        },
    )
}

pub fn dimer(bench: &Bench) -> Result<Vec<Comparison>> {
    let problem = json!({ "radius": 40, "centers": [-41, 41], "host": 1.77 });
    let peer = ("treams", "cluster.py", &[TREAMS][..]);
    compare(
        bench,
        Case {
            file: "dimer",
            range: [450, 950],
            problem,
            peer,
            ratio: 0.03,
            gigabytes: Target::None,
        },
    )
}

/// Ten times the wavelengths, and a large sphere.
pub fn scale(bench: &Bench) -> Result<Vec<Comparison>> {
    let mut rows = Vec::new();
    for (file, range) in [("rod", "450:950"), ("mirror", "500:900")] {
        let mut few = bench.spectrum(file, &format!("{range}:200"), &[])?;
        let many = bench.spectrum(file, &format!("{range}:2000"), &[])?;
        few.name = "200 wavelengths".to_owned();
        rows.push(time(
            format!("the {file}, {}", describe(&many)?),
            &many,
            Some(&few),
            RatioAtMost(2.0),
        ));
    }
    let mut command = bench
        .signfem
        .command("solve", &root().join("xtask/problems/bead.toml"));
    let bead = bench.time(
        "signfem",
        command.args(["--threads", THREADS, "--no-output"]),
        "/timings/total",
    )?;
    let estimate = number(&bead.report, "/cross_section/estimate")?;
    rows.push(time(
        "a sphere five wavelengths across".to_owned(),
        &bead,
        None,
        Target::None,
    ));
    rows.push(memory(&bead, None, AtMost(2.0)));
    rows.push(alone(
        "its estimate",
        100.0 * estimate,
        "%",
        AtMost(PERCENT),
    ));
    Ok(rows)
}

fn compare(bench: &Bench, mut case: Case) -> Result<Vec<Comparison>> {
    let [from, to] = case.range;
    let ours = bench.spectrum(case.file, &format!("{from}:{to}:{WAVELENGTHS}"), &[])?;
    // A peer that agrees with it confirms it.
    let options = [
        format!("--vary=wavelength={from}:{to}:{SAMPLES}"),
        "--tolerance=2e-5".to_owned(),
    ];
    let reference = bench.signfem.report(
        "sweep",
        &root().join(format!("xtask/problems/{}.toml", case.file)),
        &options,
    )?;
    let reference = Timing {
        name: String::new(),
        seconds: 0.0,
        gigabytes: 0.0,
        report: reference,
    };
    let error = |found: &dyn Fn(&str) -> Result<Vec<f64>>| {
        OUTPUTS.iter().try_fold(0.0, |most, output| {
            let exact = column(&reference, &format!("/cross_section/{output}"))?;
            anyhow::Ok(percent_off(&found(output)?, &exact)?.max(most))
        })
    };
    let step = (WAVELENGTHS - 1) / (SAMPLES - 1);
    let own = error(&|output| {
        Ok(column(&ours, &format!("/cross_section/{output}"))?
            .into_iter()
            .step_by(step)
            .collect())
    })?;

    let wavelengths = column(&reference, "/value")?;
    let gold = wavelengths.iter().copied().map(built_in("gold"));
    case.problem["permittivities"] = gold
        .map(|epsilon| json!([epsilon.re, epsilon.im]))
        .collect();
    case.problem["wavelengths"] = json!(wavelengths);
    let mut peer = peer(bench, &case)?;
    if let Some(peer) = &mut peer {
        let error = error(&|output| Ok(serde_json::from_value(peer.report[output].clone())?))?;
        peer.name += &format!(
            ", error {}%, scaled from every {step}th wavelength",
            rounded(error)
        );
        if error > PERCENT {
            peer.name += " (too large: it needs a finer setting)";
        }
    }
    Ok(vec![
        time(
            describe(&ours)?,
            &ours,
            peer.as_ref(),
            RatioAtMost(case.ratio),
        ),
        memory(&ours, peer.as_ref(), case.gigabytes),
        alone(
            "the largest error of the extinction and the scattering",
            own,
            "%",
            AtMost(PERCENT),
        ),
    ])
}

/// With one thread or with all, whichever is faster. Only the time that it spends on each wavelength is scaled.
fn peer(bench: &Bench, case: &Case) -> Result<Option<Timing>> {
    let (file, (name, script, modules)) = (
        bench.folder.join(case.file).with_extension("json"),
        case.peer,
    );
    std::fs::write(&file, case.problem.to_string())?;
    let with = |threads: &str| {
        let mut timing = bench.peer(&format!("{name} ({threads} of {THREADS} threads)"), || {
            let mut command = bench
                .python
                .for_module(modules[0])?
                .script(script, modules)?;
            command
                .arg(&file)
                .envs(THREAD_VARIABLES.map(|name| (name, threads)));
            if modules[0] != NGSOLVE {
                command.env("OPENBLAS_NUM_THREADS", threads);
            }
            Ok(command)
        })?;
        let once = number(&timing.report, "/preparation").unwrap_or(0.0);
        timing.seconds = once + (timing.seconds - once) * WAVELENGTHS as f64 / SAMPLES as f64;
        timing.name += &format!(", {}", timing.report["setting"].as_str()?);
        Some(timing)
    };
    Ok(["1", THREADS]
        .into_iter()
        .filter_map(with)
        .min_by(|a, b| a.seconds.total_cmp(&b.seconds)))
}
