//! What sets one scalar physics apart from another.

use super::discrete::Discrete;
use super::field::{Potentials, Section};
use super::harmonic::Harmonic;
use super::sum::Sum;
use crate::error::StudyError;
use crate::models::Family;
use crate::models::model::ModeSearch;
use crate::outputs::Output;
use crate::setup::domain::Domain;
use crate::warning::Warning;
use signfem_assembly::Coefficient;
use signfem_control::{ControlError, SweepPoint, Transmission};
use signfem_mesh::{Mesh, Point};
use signfem_plot::Figure;
use signfem_problem::{Problem, ProblemError, Region};
use signfem_solvers::Observer;
use signfem_space::{Complex64, Scalar, Space};

pub(crate) const NOT_STATIC: &str = "`modes` finds the contrasts of static resonances, and cannot be used with [wave] or `reaction`: a `sweep` shows their peaks";

/// Each point, or why it has no answer.
pub(crate) type Swept<T> = Result<Vec<Result<SweepPoint<T>, ControlError>>, ControlError>;

pub(crate) trait Physics: 'static {
    /// Whether the unknown is a wave. Otherwise it is a potential, with E = −∇u.
    const RADIATES: bool;

    /// The first mesh, as its boundary and its excitation need it.
    fn fit(problem: &Problem, domain: Domain) -> Result<Domain, ProblemError>;

    /// The domain with the cells that these problems need before an estimate means anything.
    fn resolve(problems: &[&Problem], domain: Domain) -> Result<Domain, ProblemError>;

    /// What decides whether a corner is critical.
    fn corner_coefficient(
        problem: &Problem,
        region: &Region,
        mesh: &Mesh,
    ) -> Result<Coefficient<Complex64>, ProblemError>;

    /// `T` is complex unless the problem is real.
    fn equation<'s, T: Scalar>(
        problem: &Problem,
        discrete: &Discrete,
        harmonic: &Harmonic,
        space: &'s Space<'s>,
    ) -> Result<Transmission<'s, T>, StudyError>;

    /// `equation` is the reference's.
    fn sweep<T: Scalar>(
        equation: &Transmission<T>,
        family: &Family,
        discrete: &Discrete,
        probes: &[Point],
        observer: &dyn Observer,
    ) -> Swept<T>;

    /// Its outputs, other than the probes and the field's errors. The last with a spectrum is the principal one.
    fn outputs(sum: &Sum) -> Result<Vec<Output>, StudyError>;

    /// What the problem itself gives reason to doubt; with the `sum`, where it is solved.
    fn doubts(problem: &Problem, discrete: &Discrete, sum: Option<&Sum>) -> Vec<Warning>;

    fn figure<'a>(potentials: &'a Potentials, section: &'a Section) -> Figure<'a>;

    fn modes(problem: &Problem) -> Result<ModeSearch, ProblemError>;
}
