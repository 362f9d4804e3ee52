//! The spectra of silver wires that are too thick for the quasi-static limit.

use std::f64::consts::TAU;

use anyhow::Result;
use num_complex::Complex64;
use serde_json::json;

use super::comparison::Target::{AtMost, RatioAtMost};
use super::comparison::{Comparison, alone, memory, time};
use super::spectra::{built_in, column, describe, percent_off};
use super::timing::Timing;
use super::{Bench, mie};
use crate::table::rounded;

/// The largest error of the extinction that either program may have.
const PERCENT: f64 = 0.1;
/// The pair's series converges to 1e-5 with these orders.
const ORDERS: usize = 160;

/// As in their file of `problems`.
struct Wires {
    file: &'static str,
    radius: f64,
    /// Along the x axis.
    centers: &'static [f64],
}

pub fn wave(bench: &Bench) -> Result<Vec<Comparison>> {
    let wire = Wires {
        file: "silver",
        radius: 50.0,
        centers: &[0.0],
    };
    compare(bench, &wire, 0.3, |wavenumber, epsilon| {
        mie::extinction(wire.radius, wavenumber, epsilon)
    })
}

pub fn pair(bench: &Bench) -> Result<Vec<Comparison>> {
    let pair = Wires {
        file: "pair",
        radius: 200.0,
        centers: &[-201.0, 201.0],
    };
    let sizes = [pair.radius, pair.centers[1] - pair.centers[0]];
    compare(bench, &pair, 0.1, |wavenumber, epsilon| {
        mie::pair_extinction(sizes, wavenumber, epsilon, ORDERS)
    })
}

/// From the problem file to the spectrum, with the automatic mesh, against NGSolve with a perfectly matched layer.
fn compare(
    bench: &Bench,
    wires: &Wires,
    ratio: f64,
    series: impl Fn(f64, Complex64) -> Result<f64>,
) -> Result<Vec<Comparison>> {
    let (ours, silver) = (
        bench.spectrum(wires.file, "300:700:200", &[])?,
        built_in("silver"),
    );
    let wavelengths = column(&ours, "/value")?;
    let exact: Vec<f64> = (wavelengths.iter())
        .map(|&wavelength| series(TAU / wavelength, silver(wavelength)))
        .collect::<Result<_>>()?;
    let error = percent_off(&column(&ours, "/cross_section/extinction")?, &exact)?;
    let peer = peer(bench, wires, &wavelengths, &exact)?;
    Ok(vec![
        time(describe(&ours)?, &ours, peer.as_ref(), RatioAtMost(ratio)),
        memory(&ours, peer.as_ref(), AtMost(0.5)),
        alone(
            "the largest error of the extinction",
            error,
            "%",
            AtMost(PERCENT),
        ),
    ])
}

fn peer(
    bench: &Bench,
    wires: &Wires,
    wavelengths: &[f64],
    exact: &[f64],
) -> Result<Option<Timing>> {
    let permittivities = wavelengths.iter().copied().map(built_in("silver"));
    let pairs = Vec::from_iter(permittivities.map(|epsilon| [epsilon.re, epsilon.im]));
    let case = json!({
        "radius": wires.radius,
        "centers": wires.centers,
        "wavelengths": wavelengths,
        "permittivities": pairs,
    });
    let file = bench.folder.join(wires.file).with_extension("json");
    std::fs::write(&file, case.to_string())?;
    let Some(mut peer) = bench.small_ngsolve("scattering.py", &[file.as_ref()]) else {
        return Ok(None);
    };
    let found: Vec<f64> = serde_json::from_value(peer.report["extinctions"].take())?;
    let error = percent_off(&found, exact)?;
    peer.name += &format!(", error {}%", rounded(error));
    if error > PERCENT {
        peer.name += " (too large: it needs a finer setting)";
    }
    Ok(Some(peer))
}
