//! Solutions and modes, which stay on this side and are read at points.

use crate::answer::{Array, sketch};
use crate::job::{Job, Setting};
use crate::mesh::{msh, points};
use numpy::PyReadonlyArray2;
use pyo3::prelude::*;
use rayon::prelude::*;
use signfem::Complex64;
use signfem::maxwell::Fields;
use signfem::study::{ModeFields, Sampler, Solved};
use std::sync::{Arc, OnceLock};

/// So many points are read between two looks at whether the job is cancelled.
const PIECE: usize = 4096;

const UNKNOWN: Complex64 = Complex64::new(f64::NAN, f64::NAN);

fn part(fields: Option<Fields>, is_magnetic: bool) -> Option<[Complex64; 3]> {
    fields.map(|fields| {
        if is_magnetic {
            fields.magnetic
        } else {
            fields.electric
        }
    })
}

/// With how many are missing.
fn vectors(found: Vec<Option<[Complex64; 3]>>) -> (Array<Complex64>, usize) {
    let parts = found
        .iter()
        .flat_map(|vector| vector.unwrap_or([UNKNOWN; 3]));
    (
        Array(parts.collect()),
        found.iter().filter(|vector| vector.is_none()).count(),
    )
}

type Later<'a> = OnceLock<Sampler<'a>>;

self_cell::self_cell!(
    /// A solution, with its sampler from the first use on.
    struct Sampled {
        owner: Solved,
        #[not_covariant]
        dependent: Later,
    }
);

#[pyclass(frozen, module = "signfem._native")]
pub struct Solution(Arc<Sampled>);

impl From<Solved> for Solution {
    fn from(solved: Solved) -> Self {
        Self(Sampled::new(solved, |_| OnceLock::new()).into())
    }
}

#[pymethods]
impl Solution {
    #[getter]
    fn is_real(&self) -> bool {
        self.0.borrow_owner().is_real()
    }

    /// For each point, u or else `factor` times ∇u; NaN where there is none. And how many points those are.
    fn read(
        &self,
        setting: Setting,
        rows: PyReadonlyArray2<f64>,
        factor: Option<f64>,
    ) -> PyResult<Job> {
        let (sampled, points) = (self.0.clone(), points(&rows));
        Job::start(setting, move |_, observer| {
            sampled.with_dependent(|solved, sampler| {
                observer.stage("reading the field");
                let sampler = sampler.get_or_init(|| solved.sampler());
                let width = factor.map_or(1, |_| solved.report.mesh.dimension);
                let mut found: Vec<_> =
                    rayon::iter::repeat_n(UNKNOWN, width * points.len()).collect();
                let read = |(found, points): (&mut [Complex64], &[[f64; 3]])| {
                    observer.pulse();
                    let mut missing = points.len();
                    sampler.at_each(points, |index, (value, gradient)| {
                        let read = factor
                            .map_or([value; 3], |factor| gradient.map(|slope| factor * slope));
                        found[width * index..][..width].copy_from_slice(&read[..width]);
                        missing -= 1;
                    });
                    missing
                };
                let pieces = found
                    .par_chunks_mut(width * PIECE)
                    .zip(points.par_chunks(PIECE));
                let missing: usize = pieces.map(read).sum();
                Ok((Array(found), missing))
            })
        })
    }

    /// With a wave in 3D, E or H at each point; NaN where there is none. And how many points those are.
    fn vectors(
        &self,
        setting: Setting,
        rows: PyReadonlyArray2<f64>,
        is_magnetic: bool,
    ) -> PyResult<Job> {
        let (sampled, points) = (self.0.clone(), points(&rows));
        Job::start(setting, move |_, observer| {
            sampled.with_dependent(|solved, sampler| {
                observer.stage("reading the field");
                let sampler = sampler.get_or_init(|| solved.sampler());
                let read = |points: &[[f64; 3]]| {
                    observer.pulse();
                    sampler.fields(points)
                };
                let found = points.par_chunks(PIECE).flat_map_iter(read);
                Ok(vectors(
                    found.map(|fields| part(fields, is_magnetic)).collect(),
                ))
            })
        })
    }

    /// The same for the far field in each direction.
    fn radiation(&self, setting: Setting, rows: PyReadonlyArray2<f64>) -> PyResult<Job> {
        let (sampled, directions) = (self.0.clone(), points(&rows));
        Job::start(setting, move |_, observer| {
            let towards = |&direction: &[f64; 3]| {
                observer.pulse();
                sampled.borrow_owner().maxwell()?.far_field(direction)
            };
            Ok(vectors(directions.par_iter().map(towards).collect()))
        })
    }

    fn sketch(&self, setting: Setting) -> PyResult<Job> {
        let sampled = self.0.clone();
        Job::start(setting, move |_, _| sketch(sampled.borrow_owner()))
    }

    fn mesh(&self, setting: Setting) -> PyResult<Job> {
        let sampled = self.0.clone();
        Job::start(setting, move |_, _| msh(sampled.borrow_owner().mesh()))
    }
}

#[pyclass(frozen, module = "signfem._native")]
pub struct Modes(pub Arc<ModeFields>);

#[pymethods]
impl Modes {
    /// For each point, each mode's potential; NaN outside the mesh. And how many points lie there.
    fn read(&self, setting: Setting, rows: PyReadonlyArray2<f64>) -> PyResult<Job> {
        let (modes, points) = (self.0.clone(), points(&rows));
        Job::start(setting, move |_, _| {
            let (found, count) = (modes.potentials(&points), modes.report.modes.len());
            let missing = found.iter().filter(|values| values.is_none()).count();
            let values = found
                .into_iter()
                .flat_map(|values| values.unwrap_or_else(|| vec![f64::NAN; count]));
            Ok((Array(values.collect()), missing))
        })
    }

    /// In a wave, each mode's E or H at each point, as a solution's.
    fn vectors(
        &self,
        setting: Setting,
        rows: PyReadonlyArray2<f64>,
        is_magnetic: bool,
    ) -> PyResult<Job> {
        let (modes, points) = (self.0.clone(), points(&rows));
        Job::start(setting, move |_, observer| {
            let found = modes.maxwell().iter().flat_map(|mode| {
                observer.pulse();
                mode.field().at_each(&points)
            });
            Ok(vectors(
                found.map(|fields| part(fields, is_magnetic)).collect(),
            ))
        })
    }

    fn sketch(&self, setting: Setting) -> PyResult<Job> {
        let modes = self.0.clone();
        Job::start(setting, move |_, _| sketch(&*modes))
    }
}
