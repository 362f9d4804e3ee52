//! What all benchmarks share.

use std::path::PathBuf;

use super::mesher::Mesher;
use super::python::Python;
use super::settings::Settings;
use crate::signfem::Signfem;

pub struct Bench<'a> {
    pub settings: &'a Settings,
    pub signfem: Signfem,
    pub python: Python,
    pub mesher: Mesher,
    pub folder: PathBuf,
}
