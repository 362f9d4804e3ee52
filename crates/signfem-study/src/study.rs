//! The façade: every public method of `Study`.

use crate::commands::sweep::{self, SweepPart, Variation};
use crate::commands::{Context, check, converge, mesh, modes, solve, tmatrix};
use crate::error::StudyError;
use crate::models::{ModeFields, Solved, TMatrices};
use crate::report::{Check, Convergence, Description, Modes, Report, Sweep};
use signfem_control::Observer;
use signfem_formats::MeshFile;
use signfem_mesh::Mesh;
use signfem_problem::{MeasuredSpectrum, Overrides, Problem, ProblemFile};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// Runs the commands. It says where files and progress go: at first, nowhere.
#[derive(Clone)]
pub struct Study<'a> {
    context: Context<'a>,
}

impl Default for Study<'_> {
    fn default() -> Self {
        Self {
            context: Context {
                observer: &(),
                folder: None,
                keeps_results: false,
                measured: None,
            },
        }
    }
}

impl<'a> Study<'a> {
    /// A study that writes no file and reports no progress.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sends progress to `observer`.
    #[must_use]
    pub fn observer(mut self, observer: &'a dyn Observer) -> Self {
        self.context.observer = observer;
        self
    }

    /// Writes files into `folder`, which is made and tried before any long work starts.
    #[must_use]
    pub fn output(mut self, folder: impl Into<PathBuf>) -> Self {
        self.context.folder = Some(folder.into());
        self
    }

    /// If the files of a finished command cannot be written, returns its report all the same, with the cause
    /// in [`write_error`](Report::write_error).
    #[must_use]
    pub fn keep_results(mut self) -> Self {
        self.context.keeps_results = true;
        self
    }

    /// Lays a spectrum over the plot of each sweep, and reports how they compare.
    #[must_use]
    pub fn measured(mut self, spectrum: MeasuredSpectrum) -> Self {
        self.context.measured = Some(spectrum);
        self
    }

    /// Solves a problem. Writes `NAME.vtu`, `NAME.json` and, in 2D or an open domain, `NAME.png`.
    ///
    /// An iteration that does not converge is no error: the report says so.
    pub fn solve(&self, problem: &Problem) -> Result<Solved, StudyError> {
        solve::solve(&self.context, problem)
    }

    /// Says whether a problem is well-posed, and why. Writes `NAME-check.json`.
    pub fn check(&self, problem: &Problem) -> Result<Report<Check>, StudyError> {
        check::check(&self.context, problem)
    }

    /// Solves a problem on its mesh and on `levels − 1` more, each with the last one's edges halved.
    /// A tolerance is ignored. Writes `NAME-converge.csv`, `.svg`, `.png` and `.json`.
    pub fn converge(
        &self,
        problem: &Problem,
        levels: usize,
    ) -> Result<Report<Convergence>, StudyError> {
        converge::converge(&self.context, problem, levels)
    }

    /// Up to `count` contrasts at which the geometry resonates, the farthest from −1 first.
    /// Writes `NAME-modes.vtu`, `NAME-modes.png` and `NAME-modes.json`.
    pub fn modes(&self, problem: &Problem, count: usize) -> Result<Report<Modes>, StudyError> {
        Ok(self.mode_fields(problem, count)?.report)
    }

    /// The same, with the modes' fields.
    pub fn mode_fields(&self, problem: &Problem, count: usize) -> Result<ModeFields, StudyError> {
        modes::modes(&self.context, problem, count)
    }

    /// Solves a problem for each value of a parameter. If it only scales the ε of some regions,
    /// all values share a reduced basis. Writes `NAME-sweep.csv`, `.svg`, `.png` and `.json`.
    pub fn sweep(
        &self,
        file: &ProblemFile,
        overrides: &Overrides,
        variation: &Variation,
    ) -> Result<Report<Sweep>, StudyError> {
        sweep::sweep(&self.context, file, overrides, variation)
    }

    /// The same for each pair of values of two parameters, drawn as a map. The one whose values share a reduced
    /// basis becomes the report's `parameter`, and the other its `second_parameter`.
    pub fn map(
        &self,
        file: &ProblemFile,
        overrides: &Overrides,
        variations: [&Variation; 2],
    ) -> Result<Report<Sweep>, StudyError> {
        sweep::map(&self.context, file, overrides, variations)
    }

    /// If both parameters change only the light, the part for each value of the second, all from one factor.
    #[doc(hidden)]
    pub fn map_rows(
        &self,
        file: &ProblemFile,
        overrides: &Overrides,
        variations: [&Variation; 2],
    ) -> Result<Option<Vec<SweepPart>>, StudyError> {
        sweep::rows_together(&self.context, (file, overrides), variations)
    }

    /// What [`map`](Self::map) gives, from the parts of a sweep over the first parameter for each value of the second.
    pub fn join_map(
        &self,
        file: &ProblemFile,
        overrides: &Overrides,
        variations: [&Variation; 2],
        rows: Vec<Vec<SweepPart>>,
        waited: Duration,
    ) -> Result<Report<Sweep>, StudyError> {
        sweep::join_map(&self.context, (file, overrides), variations, rows, waited)
    }

    /// Like [`split_sweep`](Self::split_sweep), but a `[distribution]` is divided too, into its particles. Which
    /// are needed depends on those that are `solved`: so ask again, until no part is left.
    pub fn next_parts(
        &self,
        file: &ProblemFile,
        overrides: &Overrides,
        variation: &Variation,
        solved: Vec<SweepPart>,
    ) -> Result<Vec<Variation>, StudyError> {
        sweep::next_parts(&self.context, (file, overrides, variation), solved)
    }

    /// Divides a sweep into parts that can be solved apart, by [`sweep_part`](Self::sweep_part). Values
    /// that share a mesh stay in one part, and so keep their reduced basis.
    pub fn split_sweep(
        &self,
        file: &ProblemFile,
        overrides: &Overrides,
        variation: &Variation,
    ) -> Result<Vec<Variation>, StudyError> {
        sweep::split(&self.context, file, overrides, variation)
    }

    /// Solves one of those, and writes nothing. What fails is kept in the part.
    pub fn sweep_part(
        &self,
        file: &ProblemFile,
        overrides: &Overrides,
        part: &Variation,
    ) -> SweepPart {
        sweep::part(&self.context, file, overrides, part)
    }

    /// What [`sweep`](Self::sweep) gives, from all `parts` in their order. They took the time `waited`.
    pub fn join_sweep(
        &self,
        file: &ProblemFile,
        overrides: &Overrides,
        variation: &Variation,
        parts: Vec<SweepPart>,
        waited: Duration,
    ) -> Result<Report<Sweep>, StudyError> {
        sweep::join(&self.context, (file, overrides, variation), parts, waited)
    }

    /// The T-matrix of solids in a `[wave]` and a uniform host, at the problem's wavelength or at these `wavelengths`.
    /// Its `degree` is chosen from their size unless it is given. Writes `NAME.tmat.h5` and `NAME-tmatrix.json`.
    pub fn tmatrix(
        &self,
        file: &ProblemFile,
        overrides: &Overrides,
        wavelengths: Option<&Variation>,
        degree: Option<usize>,
    ) -> Result<TMatrices, StudyError> {
        tmatrix::tmatrix(&self.context, (file, overrides), wavelengths, degree)
    }

    /// Builds or reads a problem's mesh and describes it. Writes `NAME.msh` and `NAME.vtu`.
    pub fn mesh(&self, problem: &Problem) -> Result<Report<Description>, StudyError> {
        Ok(self.meshed(problem)?.0)
    }

    /// The same, with the mesh.
    pub fn meshed(&self, problem: &Problem) -> Result<(Report<Description>, Mesh), StudyError> {
        mesh::mesh(&self.context, problem)
    }

    /// Describes a mesh that is in memory, refined uniformly `refine` times. With the finer mesh, if it is refined.
    pub fn mesh_in_memory(
        &self,
        source: &MeshFile,
        refine: usize,
    ) -> Result<(Report<Description>, Option<Mesh>), StudyError> {
        mesh::mesh_in_memory(&self.context, source, refine, Instant::now())
    }

    /// Describes a mesh file, refined uniformly `refine` times.
    pub fn mesh_file(&self, path: &Path, refine: usize) -> Result<Report<Description>, StudyError> {
        mesh::mesh_file(&self.context, path, refine)
    }
}
