//! The spectrum of a silver wire that is too thick for the quasi-static limit.

use std::f64::consts::TAU;

use anyhow::{Context, Result, ensure};
use serde_json::json;

use super::comparison::Target::{AtMost, FasterBy};
use super::comparison::{Comparison, Target, alone, memory, time};
use super::spectra::{built_in, column, describe};
use super::timing::Timing;
use super::{Bench, mie};
use crate::table::rounded;

/// As in `problems/silver.toml`.
const RADIUS: f64 = 50.0;
/// The largest error of the extinction that either program may have.
const PERCENT: f64 = 0.1;

/// From the problem file to the spectrum, against NGSolve with a perfectly matched layer.
pub fn wave(bench: &Bench) -> Result<Vec<Comparison>> {
    // The lowest degree that is accurate enough on the coarsest mesh, as the peer has it too.
    let ours = bench.spectrum("silver", "300:700:200", &["--order=3", "--size=100"])?;
    let automatic = bench.spectrum("silver", "300:700:200", &[])?;
    let wavelengths = column(&ours, "/value")?;
    let exact = exact(&wavelengths)?;
    let error = percent_off(&column(&ours, "/cross_section/extinction")?, &exact)?;
    let peer = peer(bench, &wavelengths, &exact)?;
    Ok(vec![
        time(describe(&ours)?, &ours, peer.as_ref(), FasterBy(20.0)),
        memory(&ours, peer.as_ref(), AtMost(0.5)),
        alone(
            "the largest error of the extinction",
            error,
            "%",
            AtMost(PERCENT),
        ),
        time(
            format!("automatic: {}", describe(&automatic)?),
            &automatic,
            peer.as_ref(),
            Target::None,
        ),
        alone(
            "its error",
            percent_off(&column(&automatic, "/cross_section/extinction")?, &exact)?,
            "%",
            AtMost(PERCENT),
        ),
    ])
}

fn exact(wavelengths: &[f64]) -> Result<Vec<f64>> {
    let silver = built_in("silver");
    wavelengths
        .iter()
        .map(|&wavelength| mie::extinction(RADIUS, TAU / wavelength, silver(wavelength)))
        .collect()
}

fn peer(bench: &Bench, wavelengths: &[f64], exact: &[f64]) -> Result<Option<Timing>> {
    let permittivities = wavelengths.iter().copied().map(built_in("silver"));
    let pairs = Vec::from_iter(permittivities.map(|epsilon| [epsilon.re, epsilon.im]));
    let wire = json!({ "radius": RADIUS, "wavelengths": wavelengths, "permittivities": pairs });
    let file = bench.folder.join("silver.json");
    std::fs::write(&file, wire.to_string())?;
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

/// The largest relative error.
fn percent_off(found: &[f64], exact: &[f64]) -> Result<f64> {
    ensure!(found.len() == exact.len(), "wavelengths are missing");
    let errors = std::iter::zip(found, exact).map(|(found, exact)| (found / exact - 1.0).abs());
    Ok(100.0 * errors.max_by(f64::total_cmp).context("no wavelengths")?)
}
