//! The spectra of spheroids, which have a closed form.

use std::f64::consts::PI;

use anyhow::Result;
use num_complex::Complex64;
use serde_json::json;

use super::case::{Case, Problem};
use super::comparison::Target::{AtMost, FasterBy, RatioAtMost};
use super::comparison::{Comparison, Target, alone, memory, time};
use super::peers::BEST_DIRECT;
use super::python::{BEMPP, GDM, GMSH, SIX};
use super::spectra::{built_in, column, describe, points};
use super::timing::Timing;
use super::{Bench, THREADS};
use crate::process::number;
use crate::table::rounded;

/// Along the axis of a spheroid with these equatorial and polar radii, the second being the larger.
fn polarizability([short, long]: [f64; 2], contrast: Complex64) -> Complex64 {
    let eccentricity = (1.0 - (short / long).powi(2)).sqrt();
    let depolarisation =
        (eccentricity.atanh() / eccentricity - 1.0) / ((long / short).powi(2) - 1.0);
    4.0 / 3.0 * PI * short * short * long * (contrast - 1.0)
        / (1.0 + depolarisation * (contrast - 1.0))
}

/// The largest error of a sweep against `exact(wavelength)`, with its target in percent.
fn error(sweep: &Timing, exact: impl Fn(f64) -> Complex64, most: f64) -> Result<Comparison> {
    let mut worst: f64 = 0.0;
    for point in points(sweep)? {
        let found = Complex64::new(
            number(point, "/polarizability/re")?,
            number(point, "/polarizability/im")?,
        );
        worst = worst.max((found / exact(number(point, "/value")?) - 1.0).norm());
    }
    Ok(alone(
        "the largest error of α",
        100.0 * worst,
        "%",
        AtMost(most),
    ))
}

/// A whole spectrum on tetrahedra, against one real solve on the same cells.
pub fn spheroid(bench: &Bench) -> Result<Vec<Comparison>> {
    let case = Case::new(Problem::Spheroid, 2, 1.7e5, -9.0);
    let ours = bench.sweep(&case, "350:750:200")?;
    let peer = bench.galerkin(&case, &[case.value], BEST_DIRECT);
    let exact = |wavelength: f64| {
        let energy = 1239.84 / wavelength;
        polarizability(
            [1.0, 2.0],
            (4.0 - 81.0 / (energy * Complex64::new(energy, 0.07))) / 1.77,
        )
    };
    Ok(vec![
        time(describe(&ours)?, &ours, peer.as_ref(), RatioAtMost(1.5)),
        memory(&ours, peer.as_ref(), AtMost(1.5)),
        error(&ours, exact, 1.0)?,
    ])
}

/// From the problem file to the spectrum, against the codes that people use for it.
pub fn gold(bench: &Bench) -> Result<Vec<Comparison>> {
    const RADII: [f64; 2] = [4.0, 14.0];
    let ours = bench.spectrum("gold", "400:900:200", &[])?;

    let [metal, host] = ["gold", "water"].map(built_in);
    let alpha = |wavelength: f64| polarizability(RADII, metal(wavelength) / host(wavelength));
    let extinction = |&wavelength: &f64| {
        let (wavenumber, alpha) = (
            2.0 * PI * host(wavelength).re.sqrt() / wavelength,
            alpha(wavelength),
        );
        wavenumber * alpha.im + wavenumber.powi(4) * alpha.norm_sqr() / (6.0 * PI)
    };
    let wavelengths = column(&ours, "/value")?;
    let pairs = |of: &dyn Fn(f64) -> Complex64| {
        Vec::from_iter(
            wavelengths
                .iter()
                .map(|&wavelength| [of(wavelength).re, of(wavelength).im]),
        )
    };
    let reference = json!({
        "radii": RADII, "wavelengths": wavelengths, "metal": pairs(&metal), "host": pairs(&host),
        "alpha": pairs(&alpha), "extinction": Vec::from_iter(wavelengths.iter().map(extinction)),
    });
    let file = bench.folder.join("gold.json");
    std::fs::write(&file, reference.to_string())?;
    let peer = |name: &str, script: &str, modules: &[&str]| {
        let mut timing = bench.peer(name, || {
            let mut command = bench.python.script(script, modules)?;
            command.arg(&file).env("OPENBLAS_NUM_THREADS", THREADS);
            Ok(command)
        })?;
        let error = rounded(100.0 * number(&timing.report, "/error").ok()?);
        timing.name += &format!(", {} cells, error {error}%", timing.report["cells"]);
        timing.name.extend(
            number(&timing.report, "/assembly")
                .map(|seconds| format!(", assembly {} s", rounded(seconds))),
        );
        Some(timing)
    };
    let (elements, dipoles) = (
        peer("bempp-cl", "boundary_elements.py", &[BEMPP, GMSH]),
        peer("pyGDM2", "dipoles.py", &[SIX, GDM]),
    );
    Ok(vec![
        time(describe(&ours)?, &ours, elements.as_ref(), FasterBy(100.0)),
        time("the same".to_owned(), &ours, dipoles.as_ref(), Target::None),
        memory(&ours, elements.as_ref(), AtMost(0.3)),
        error(&ours, alpha, 0.1)?,
    ])
}
