//! What the benchmarks of spectra share.

use anyhow::{Context, Result, ensure};
use num_complex::Complex64;
use serde_json::Value;
use signfem_problem::Material;

use super::timing::Timing;
use crate::process::number;

/// A built-in material's ε at a wavelength in nm.
pub fn built_in(name: &str) -> impl Fn(f64) -> Complex64 + use<> {
    let material = Material::all()
        .iter()
        .find(|material| material.name == name);
    move |wavelength| {
        material
            .and_then(|material| material.permittivity(wavelength))
            .expect("a built-in material")
    }
}

pub fn points(sweep: &Timing) -> Result<&Vec<Value>> {
    sweep.report["points"]
        .as_array()
        .context("the sweep has no points")
}

/// The number at `path` in each point.
pub fn column(sweep: &Timing, path: &str) -> Result<Vec<f64>> {
    let points = points(sweep)?.iter();
    points.map(|point| number(point, path)).collect()
}

pub fn describe(sweep: &Timing) -> Result<String> {
    let points = points(sweep)?;
    Ok(format!(
        "{} wavelengths, P{}, {} unknowns",
        points.len(),
        points[0]["order"],
        points[0]["unknowns"]
    ))
}

/// The largest relative error, in percent.
pub fn percent_off(found: &[f64], exact: &[f64]) -> Result<f64> {
    ensure!(found.len() == exact.len(), "wavelengths are missing");
    let errors = std::iter::zip(found, exact).map(|(found, exact)| (found / exact - 1.0).abs());
    Ok(100.0 * errors.max_by(f64::total_cmp).context("no wavelengths")?)
}
