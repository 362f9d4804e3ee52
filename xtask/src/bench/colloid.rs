//! The mean over a colloid, against one spectrum of its typical particle.

use anyhow::Result;

use super::Bench;
use super::comparison::Target::{AtMost, RatioAtMost};
use super::comparison::{Comparison, alone, time};
use super::spectra::{column, describe};

const RANGE: &str = "450:900:200";

pub fn distribution(bench: &Bench) -> Result<Vec<Comparison>> {
    let mean = bench.spectrum("colloid", RANGE, &[])?;
    let plain = bench.spectrum("colloid", RANGE, &["--set=spread=0"])?;
    let estimates = column(&mean, "/cross_section/estimate")?;
    let worst = estimates.into_iter().fold(0.0, f64::max);
    let what = format!("rods of many lengths, {}", describe(&mean)?);
    Ok(vec![
        time(what, &mean, Some(&plain), RatioAtMost(12.0)),
        alone("its largest estimate", 100.0 * worst, "%", AtMost(0.1)),
    ])
}

pub fn orientations(bench: &Bench) -> Result<Vec<Comparison>> {
    let mean = bench.spectrum("colloid", RANGE, &["--set=spread=0"])?;
    let plain = bench.spectrum("aligned", RANGE, &[])?;
    let what = format!("a rod in all orientations, {}", describe(&mean)?);
    Ok(vec![time(what, &mean, Some(&plain), RatioAtMost(3.0))])
}
