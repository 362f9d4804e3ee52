//! What sets statics apart.

use super::{emitter, equation, forecast, host, modes, outputs, picture, remarks, retardation};
use crate::error::StudyError;
use crate::models::Family;
use crate::models::model::ModeSearch;
use crate::models::scalar::coefficients::coefficient;
use crate::models::scalar::discrete::Discrete;
use crate::models::scalar::field::{Potentials, Section};
use crate::models::scalar::harmonic::Harmonic;
use crate::models::scalar::physics::{NOT_STATIC, Physics, Swept};
use crate::models::scalar::sum::Sum;
use crate::outputs::Output;
use crate::setup::clear::cleared;
use crate::setup::domain::Domain;
use crate::setup::sources;
use crate::warning::Warning;
use signfem_assembly::Coefficient;
use signfem_control::Transmission;
use signfem_mesh::{Mesh, Point};
use signfem_plot::Figure;
use signfem_problem::{Problem, ProblemError, Region};
use signfem_solvers::Observer;
use signfem_space::{Complex64, Scalar, Space};

pub(crate) struct Statics;

impl Physics for Statics {
    const RADIATES: bool = false;

    fn fit(problem: &Problem, domain: Domain) -> Result<Domain, ProblemError> {
        Ok(match emitter::resolved(problem, &domain.mesh)? {
            Some(mesh) => domain.with_mesh(mesh),
            None => domain,
        })
    }

    fn resolve(problems: &[&Problem], mut domain: Domain) -> Result<Domain, ProblemError> {
        domain.degree.value = forecast::degree(problems, &domain).unwrap_or(*domain.degree);
        // The members of a family have the same sources.
        Ok(sources::resolved(problems[0], domain))
    }

    fn corner_coefficient(
        _: &Problem,
        region: &Region,
        mesh: &Mesh,
    ) -> Result<Coefficient<Complex64>, ProblemError> {
        coefficient(&region.epsilon, mesh)
    }

    fn equation<'s, T: Scalar>(
        problem: &Problem,
        discrete: &Discrete,
        harmonic: &Harmonic,
        space: &'s Space<'s>,
    ) -> Result<Transmission<'s, T>, StudyError> {
        equation::of(problem, discrete, harmonic, space)
    }

    fn sweep<T: Scalar>(
        equation: &Transmission<T>,
        family: &Family,
        discrete: &Discrete,
        probes: &[Point],
        observer: &dyn Observer,
    ) -> Swept<T> {
        let converted = |factors: &Vec<[Complex64; 2]>| {
            Vec::from_iter(factors.iter().map(|pair| pair.map(T::from_complex)))
        };
        let factors = Vec::from_iter(family.factors.iter().map(converted));
        equation.sweep_with_reactions(&factors, probes, &discrete.options, observer)
    }

    fn outputs(sum: &Sum) -> Result<Vec<Output>, StudyError> {
        emitter::check(&cleared(sum.problem, &sum.discrete.clear), sum.discrete)?;
        let mut outputs = outputs::all(sum);
        outputs
            .iter_mut()
            .for_each(|output| remarks::add(output, sum));
        Ok(outputs)
    }

    fn doubts(problem: &Problem, discrete: &Discrete, sum: Option<&Sum>) -> Vec<Warning> {
        let about_host = (discrete.open.iter()).flat_map(|open| host::warnings(open, problem));
        about_host
            .chain(retardation::warning(problem, discrete, sum))
            .collect()
    }

    fn figure<'a>(potentials: &'a Potentials, section: &'a Section) -> Figure<'a> {
        picture::of(potentials, section)
    }

    fn modes(problem: &Problem) -> Result<ModeSearch, ProblemError> {
        if let Some(periodic) = &problem.periodic {
            return Err(periodic.error("`modes` cannot be used with [periodic]: a lattice's resonances are the peaks of a `sweep` with a little loss"));
        }
        match problem
            .regions
            .iter()
            .find_map(|region| region.reaction.as_ref())
        {
            Some(reaction) => Err(reaction.origin.error(NOT_STATIC)),
            None => Ok(modes::search::<Self>),
        }
    }
}
