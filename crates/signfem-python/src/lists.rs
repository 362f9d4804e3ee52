//! What is built in.

use crate::answer::{Array, json};
use crate::failure::{Failure, guarded};
use pyo3::prelude::*;
use signfem::cli::lists::Materials;
use signfem::problem::Material;
use signfem::{Complex64, Example};

/// Each with its name, its description and its text.
#[pyfunction]
pub fn examples() -> Vec<(&'static str, &'static str, &'static str)> {
    let listed = |example: &Example| (example.name, example.description(), example.text);
    Example::ALL.iter().map(listed).collect()
}

#[pyfunction]
pub fn materials() -> PyResult<String> {
    Ok(guarded(|| json(&Materials::all()))?)
}

#[pyfunction]
pub fn permittivity(name: &str, wavelengths: Vec<f64>) -> PyResult<Array<Complex64>> {
    Ok(guarded(|| {
        let material = Material::named(name).map_err(Failure::Input)?;
        let at = |&wavelength: &f64| {
            material.permittivity(wavelength).ok_or_else(|| {
                let [low, high] = material.range().map(signfem::study::report::rounded);
                Failure::Input(format!(
                    "`wavelength` is {wavelength} nm, but `{name}` is known from {low} to {high} nm; {}", material.advice_at(wavelength)
                ))
            })
        };
        wavelengths
            .iter()
            .map(at)
            .collect::<Result<_, _>>()
            .map(Array)
    })?)
}

#[pyfunction]
pub fn completions(shell: &str) -> PyResult<Option<Vec<u8>>> {
    Ok(guarded(|| Ok(signfem::cli::completions(shell)))?)
}
