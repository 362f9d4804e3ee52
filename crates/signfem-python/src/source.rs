//! A problem with its files and options, and the commands on it.

use crate::answer::{Array, charted, texts};
use crate::failure::Failure;
use crate::fields::{Modes, Solution};
use crate::job::{Job, Setting};
use crate::mesh::{Mesh, msh};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use serde::Deserialize;
use signfem::formats::MeshFile;
use signfem::problem::{MeasuredSpectrum, MeshSource, Overrides, ProblemFile};
use signfem::study::{Study, SweepPart, Variation};
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

/// The keyword arguments, whose types Python has checked.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Options {
    size: Option<f64>,
    refine: Option<usize>,
    order: Option<usize>,
    method: Option<String>,
    lambda_: Option<String>,
    solver: Option<String>,
    backend: Option<String>,
    control_side: Option<String>,
    tolerance: Option<f64>,
    max_unknowns: Option<usize>,
    memory_limit: Option<f64>,
    parameters: Vec<(String, String)>,
}

fn choice<T: FromStr<Err = String>>(key: &str, name: Option<String>) -> Result<Option<T>, Failure> {
    let chosen = name.map(|name| name.parse()).transpose();
    chosen.map_err(|message| Failure::Input(format!("`{key}`: {message}")))
}

struct Inputs {
    path: PathBuf,
    text: Vec<u8>,
    line_names: Vec<String>,
    tables: Vec<(PathBuf, Vec<u8>)>,
    mesh: Option<Arc<MeshFile>>,
    /// Whether that takes the place of the problem's own geometry.
    overrides_mesh: bool,
    options: String,
}

impl Inputs {
    fn read(&self) -> Result<(ProblemFile, Overrides), Failure> {
        let mut file = ProblemFile::from_bytes(&self.path, &self.text)?
            .with_line_names(self.line_names.clone());
        for (path, bytes) in &self.tables {
            file = file.with_table(path, bytes)?;
        }
        let options: Options = serde_json::from_str(&self.options).map_err(Failure::internal)?;
        let mut overrides = Overrides::default();
        if let Some(mesh) = &self.mesh {
            overrides.mesh = self.overrides_mesh.then(|| mesh.path().into());
            file = file.with_mesh(mesh.clone());
        }
        overrides.size = options.size;
        overrides.refine = options.refine;
        overrides.order = options.order;
        overrides.method = choice("method", options.method)?;
        overrides.lambda = options.lambda_;
        overrides.solver = choice("solver", options.solver)?;
        overrides.backend = choice("backend", options.backend)?;
        overrides.control_side = choice("control_side", options.control_side)?;
        overrides.tolerance = options.tolerance;
        overrides.max_unknowns = options.max_unknowns;
        overrides.memory_limit = options.memory_limit;
        overrides.parameters = options.parameters;
        Ok((file, overrides))
    }
}

/// A part that a worker solved, or the values and the node of one that none did, with the reason.
#[derive(FromPyObject)]
enum Part {
    Solved(PyBackedBytes),
    Lost(Vec<f64>, Vec<f64>, String),
}

impl Part {
    fn all(parts: &[Self]) -> Result<Vec<SweepPart>, Failure> {
        let part = |part: &Self| match part {
            Self::Solved(bytes) => ciborium::from_reader(&bytes[..]).map_err(Failure::internal),
            Self::Lost(values, node, reason) => {
                Ok(SweepPart::failed(values, reason).at_node(node.clone()))
            }
        };
        parts.iter().map(part).collect()
    }
}

/// A parameter with its values.
type Values = (String, Vec<f64>);
/// The name and the contents of a spectrum's file.
type Measured = Option<(PathBuf, Vec<u8>)>;

fn laid_over<'a>(study: &Study<'a>, measured: Measured) -> Result<Study<'a>, Failure> {
    Ok(match measured {
        Some((path, bytes)) => study
            .clone()
            .measured(MeasuredSpectrum::parse(path, &bytes)?),
        None => study.clone(),
    })
}

fn encoded(part: &SweepPart) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    ciborium::into_writer(part, &mut bytes).map_err(Failure::internal)?;
    Ok(bytes)
}

#[pyclass(frozen, module = "signfem._native")]
pub struct Source(Arc<Inputs>);

impl Source {
    fn start<T>(
        &self,
        setting: Setting,
        command: impl FnOnce(&Study, &ProblemFile, &Overrides) -> Result<T, Failure> + Send + 'static,
    ) -> PyResult<Job>
    where
        T: for<'py> IntoPyObject<'py> + Send + 'static,
    {
        let inputs = self.0.clone();
        Job::start(setting, move |study, _| {
            let (file, overrides) = inputs.read()?;
            command(study, &file, &overrides)
        })
    }
}

#[pymethods]
impl Source {
    #[new]
    fn new(
        path: PathBuf,
        text: Vec<u8>,
        line_names: Vec<String>,
        tables: Vec<(PathBuf, Vec<u8>)>,
        mesh: Option<PyRef<Mesh>>,
        overrides_mesh: bool,
        options: String,
    ) -> Self {
        let mesh = mesh.map(|mesh| mesh.0.clone());
        Self(Arc::new(Inputs {
            path,
            text,
            line_names,
            tables,
            mesh,
            overrides_mesh,
            options,
        }))
    }

    /// The tables and the mesh file that the problem names.
    fn files(&self, setting: Setting) -> PyResult<Job> {
        self.start(setting, |_, file, overrides| {
            let mut problem = file.problem(overrides)?;
            let is_file = matches!(*problem.geometry.source, MeshSource::File(_));
            let mesh = problem
                .inputs
                .pop_if(|_| is_file)
                .map(PathBuf::into_os_string);
            let tables = problem.inputs.drain(1..).map(PathBuf::into_os_string);
            Ok((Vec::from_iter(tables), mesh))
        })
    }

    fn solve(&self, setting: Setting) -> PyResult<Job> {
        self.start(setting, |study, file, overrides| {
            let solved = study.solve(&file.problem(overrides)?)?;
            Ok((texts(&solved.report)?, Solution::from(solved)))
        })
    }

    fn check(&self, setting: Setting) -> PyResult<Job> {
        self.start(setting, |study, file, overrides| {
            texts(&study.check(&file.problem(overrides)?)?)
        })
    }

    fn converge(&self, setting: Setting, levels: usize) -> PyResult<Job> {
        self.start(setting, move |study, file, overrides| {
            charted(&study.converge(&file.problem(overrides)?, levels)?)
        })
    }

    fn modes(&self, setting: Setting, count: usize) -> PyResult<Job> {
        self.start(setting, move |study, file, overrides| {
            let modes = study.mode_fields(&file.problem(overrides)?, count)?;
            Ok((texts(&modes.report)?, Modes(modes.into())))
        })
    }

    /// With the elements and their errors, and each wave's l, m and whether it is electric.
    fn tmatrix(
        &self,
        setting: Setting,
        wavelengths: Option<Vec<f64>>,
        degree: Option<usize>,
    ) -> PyResult<Job> {
        self.start(setting, move |study, file, overrides| {
            let variation = wavelengths
                .map(|values| Variation::of("wavelength", values))
                .transpose()?;
            let solved = study.tmatrix(file, overrides, variation.as_ref(), degree)?;
            let all = || solved.matrices.iter();
            let waves = solved.matrices[0].multipoles.iter();
            Ok((
                texts(&solved.report)?,
                Array(all().flat_map(|matrix| &matrix.elements).copied().collect()),
                Array(all().flat_map(|matrix| &matrix.errors).copied().collect()),
                Vec::from_iter(waves.map(|wave| (wave.degree, wave.order, wave.is_electric))),
            ))
        })
    }

    fn mesh(&self, setting: Setting) -> PyResult<Job> {
        self.start(setting, |study, file, overrides| {
            let (report, mesh) = study.meshed(&file.problem(overrides)?)?;
            Ok((texts(&report)?, msh(&mesh)?))
        })
    }

    fn sweep(
        &self,
        setting: Setting,
        name: String,
        values: Vec<f64>,
        measured: Measured,
    ) -> PyResult<Job> {
        self.start(setting, |study, file, overrides| {
            charted(&laid_over(study, measured)?.sweep(
                file,
                overrides,
                &Variation::of(name, values)?,
            )?)
        })
    }

    fn split_sweep(&self, setting: Setting, name: String, values: Vec<f64>) -> PyResult<Job> {
        self.start(setting, |study, file, overrides| {
            let parts = study.split_sweep(file, overrides, &Variation::of(name, values)?)?;
            Ok(Vec::from_iter(
                parts.iter().map(|part| part.values().to_vec()),
            ))
        })
    }

    /// The values and the node of each part that is still needed.
    fn next_parts(
        &self,
        setting: Setting,
        name: String,
        values: Vec<f64>,
        solved: Vec<Part>,
        measured: Measured,
    ) -> PyResult<Job> {
        self.start(setting, move |study, file, overrides| {
            let (study, variation) = (laid_over(study, measured)?, Variation::of(name, values)?);
            let parts = study.next_parts(file, overrides, &variation, Part::all(&solved)?)?;
            let numbers = |part: &Variation| (part.values().to_vec(), part.node().to_vec());
            Ok(Vec::from_iter(parts.iter().map(numbers)))
        })
    }

    fn sweep_part(
        &self,
        setting: Setting,
        name: String,
        values: Vec<f64>,
        node: Vec<f64>,
    ) -> PyResult<Job> {
        self.start(setting, |study, file, overrides| {
            encoded(&study.sweep_part(file, overrides, &Variation::of(name, values)?.at_node(node)))
        })
    }

    fn map_rows(&self, setting: Setting, inner: Values, outer: Values) -> PyResult<Job> {
        self.start(setting, move |study, file, overrides| {
            let variations = [
                &Variation::of(inner.0, inner.1)?,
                &Variation::of(outer.0, outer.1)?,
            ];
            let rows = study.map_rows(file, overrides, variations)?;
            rows.iter()
                .flatten()
                .map(encoded)
                .collect::<Result<Vec<_>, _>>()
        })
    }

    fn join_sweep(
        &self,
        setting: Setting,
        name: String,
        values: Vec<f64>,
        parts: Vec<Part>,
        seconds: f64,
        measured: Measured,
    ) -> PyResult<Job> {
        self.start(setting, move |study, file, overrides| {
            let (study, variation) = (laid_over(study, measured)?, Variation::of(name, values)?);
            let waited = Duration::from_secs_f64(seconds);
            charted(&study.join_sweep(file, overrides, &variation, Part::all(&parts)?, waited)?)
        })
    }

    fn join_map(
        &self,
        setting: Setting,
        inner: Values,
        outer: Values,
        rows: Vec<Vec<Part>>,
        seconds: f64,
    ) -> PyResult<Job> {
        self.start(setting, move |study, file, overrides| {
            let (inner, outer) = (
                Variation::of(inner.0, inner.1)?,
                Variation::of(outer.0, outer.1)?,
            );
            let rows = rows
                .iter()
                .map(|parts| Part::all(parts))
                .collect::<Result<_, _>>()?;
            let waited = Duration::from_secs_f64(seconds);
            charted(&study.join_map(file, overrides, [&inner, &outer], rows, waited)?)
        })
    }
}
