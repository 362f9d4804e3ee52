//! A scalar physics as a model.

use super::blame::blame;
use super::coefficients::exact;
use super::corners::with_elements;
use super::discrete::Discrete;
use super::field::{Potential, Potentials, ScalarField};
use super::harmonic::Harmonic;
use super::options::{side_name, solver_name};
use super::physics::Physics;
use super::posedness::Posedness;
use super::sum::Sum;
use super::term::{Term, largest};
use super::unresolved::Unresolved;
use super::{check, outputs};
use crate::answer::Answer;
use crate::digits::place;
use crate::error::StudyError;
use crate::models::model::ModeSearch;
use crate::models::{Family, Field, Refinable, Setup, Solution};
use crate::refinement::Next;
use crate::report::{Check, FarField, Statistics, Timings, timed};
use crate::setup::clear::cleared;
use crate::setup::domain::Domain;
use crate::setup::outline::Outline;
use crate::setup::probes::{self, Probe};
use crate::tolerance::Tolerance;
use crate::warning::Warning;
use signfem_analysis::{Assessment, Corner, Singularities};
use signfem_control::{ControlError, Method};
use signfem_mesh::Point;
use signfem_problem::{Problem, ProblemError};
use signfem_solvers::Observer;
use signfem_space::Complex64;
use std::marker::PhantomData;
use std::time::Instant;

/// A far field has a direction for each degree, and more where k times the wire's width exceeds this.
const NARROW_LOBES: f64 = 60.0;
/// An exponent below this makes the gradient infinite, and one between it and 1 is rounding.
const REGULAR: f64 = 1.0 - 1e-6;

pub(crate) struct Scalar<P> {
    harmonics: Vec<Harmonic>,
    probes: Vec<Probe>,
    /// Where those read the mesh.
    places: Vec<Point>,
    /// That of the first mesh: the facets of a refined one look straight.
    outline: Outline,
    /// A corner at which some problem's gradient is infinite.
    singular: Option<Point>,
    singularities: Singularities,
    physics: PhantomData<fn() -> P>,
}

impl<P: Physics> Refinable for Scalar<P> {
    type Discrete<'m> = Discrete<'m>;
    type Term = Term;

    const RADIATES: bool = P::RADIATES;

    fn domain(problem: &Problem, observer: &dyn Observer) -> Result<Domain, StudyError> {
        Domain::of(problem, observer, P::fit)
    }

    fn set_up(
        reference: &Problem,
        problems: &[&Problem],
        domain: Domain,
        timings: &mut Timings,
    ) -> Result<Setup<Self>, StudyError> {
        let start = Instant::now();
        let mut posedness = Posedness::new(reference, &domain);
        let assessments = problems
            .iter()
            .map(|problem| posedness.assess::<P>(problem));
        let assessments: Vec<Assessment> = assessments.collect::<Result<_, _>>()?;
        let singularities = posedness.singularities();
        let outline = Outline::of(reference, &domain);
        timings.analysis += start.elapsed().as_secs_f64();
        let domain = timed(&mut timings.mesh, || {
            P::resolve(problems, domain)
                .map(|domain| with_elements(reference, domain, &assessments))
        })?;
        let (mesh, corners) = (&domain.mesh, domain.corners());
        let probes = timed(&mut timings.analysis, || probes::all(reference, mesh))?;
        let is_singular = |corner: &&Corner| {
            corner
                .exponent()
                .is_some_and(|exponent| exponent.re < REGULAR)
        };
        let singular = (assessments.iter().flat_map(Assessment::corners))
            .find(is_singular)
            .map(|corner| corner.point);
        if let Some((surface, corner)) = reference.surface.as_ref().zip(singular) {
            let corner = place(&corner[..mesh.dimension()]);
            let message = format!(
                "the field is infinite at the sharp corner {corner}, and its means over a `surface` may be too: round the corner"
            );
            return Err(surface.origin.error(message).into());
        }
        Ok(Setup {
            model: Self {
                harmonics: Harmonic::all(reference, mesh)?,
                places: probes.iter().map(|probe| probe.place).collect(),
                probes,
                outline,
                singular,
                singularities,
                physics: PhantomData,
            },
            assessments: (assessments.into_iter())
                .map(|assessment| assessment.with_elements(&corners).into())
                .collect(),
            domain,
        })
    }

    fn order_count(&self) -> usize {
        self.harmonics.len()
    }

    fn discretise<'m>(
        &self,
        problem: &Problem,
        domain: &'m Domain,
    ) -> Result<Discrete<'m>, StudyError> {
        Ok(Discrete::new(problem, domain, &self.harmonics)?)
    }

    fn solve(
        &self,
        problem: &Problem,
        discrete: &Discrete,
        order: usize,
        observer: &dyn Observer,
        timings: &mut Timings,
    ) -> Result<Term, StudyError> {
        let problem = &*cleared(problem, &discrete.clear);
        if problem.is_real() && !discrete.domain.absorbs {
            match self.solve_in::<f64>(problem, discrete, order, observer, timings) {
                Err(error) if needs_loss(&error) => {}
                term => return term,
            }
        }
        self.solve_in::<Complex64>(problem, discrete, order, observer, timings)
    }

    fn sweep(
        &self,
        family: &Family,
        discrete: &Discrete,
        order: usize,
        observer: &dyn Observer,
    ) -> Result<Vec<Result<Term, StudyError>>, StudyError> {
        let problems = Vec::from_iter(
            family
                .problems
                .iter()
                .map(|problem| cleared(problem, &discrete.clear)),
        );
        let reference = cleared(family.reference, &discrete.clear);
        let family = &family.with(
            &reference,
            problems.iter().map(|problem| &**problem).collect(),
            &discrete.clear,
        );
        if family.problems.iter().all(|problem| problem.is_real()) && !discrete.domain.absorbs {
            match self.sweep_in::<f64>(family, discrete, order, observer) {
                Err(error) if needs_loss(&error) => {}
                Ok(terms)
                    if terms
                        .iter()
                        .any(|term| term.as_ref().is_err_and(needs_loss)) => {}
                terms => return terms,
            }
        }
        self.sweep_in::<Complex64>(family, discrete, order, observer)
    }

    fn sum(
        &self,
        problem: &Problem,
        discrete: &Discrete,
        terms: &[Term],
    ) -> Result<Answer, StudyError> {
        let sum = Sum {
            problem,
            discrete,
            harmonics: &self.harmonics,
            terms,
            outline: self.outline,
            singular: self.singular,
            unresolved: Unresolved::new(
                &self.singularities,
                |region| P::corner_coefficient(problem, region, &discrete.domain.mesh),
                problem,
                discrete.domain,
                discrete.spaces[0].degree(),
            )?,
        };
        outputs::answer::<P>(&sum, &self.probes)
    }

    fn refine(
        problem: &Problem,
        solution: &Solution<Self>,
        assessment: &Assessment,
        tolerance: Tolerance,
    ) -> Result<Next, StudyError> {
        solution.towards(tolerance, problem, assessment)
    }

    fn settle(solution: &Solution<Self>) -> Option<Domain> {
        solution.settled()
    }

    /// What an emitter loses in a good conductor is far less than the field's energy.
    fn has_late_output(problem: &Problem, domain: &Domain) -> bool {
        problem.emitter.is_some() && (!problem.is_real() || domain.absorbs)
    }

    fn has_dear_sweeps(domain: &Domain) -> bool {
        !domain.patches.is_empty()
    }

    fn statistics(solution: &Solution<Self>) -> Statistics {
        let singles = Vec::from_iter(solution.terms.iter().filter_map(Term::single));
        let each = || singles.iter().map(|single| &single.statistics);
        Statistics {
            interface_unknowns: each().map(|order| order.interface_unknowns).sum(),
            azimuthal_orders: Vec::new(),
            field_of: None,
            solver: solver_name(singles[0].statistics.solver),
            control_side: side_name(singles[0].statistics.control_side),
            iterations: each().map(|order| order.iterations).sum(),
            lambda: singles[0].lambda,
            cost: each().map(|order| order.cost).sum(),
            control_norm: each()
                .try_fold(0.0, |sum: f64, order| Some(sum.hypot(order.control_norm?))),
        }
    }

    fn far_field(solution: &Solution<Self>) -> Vec<FarField> {
        let Some(scattering) = &solution.terms[0].outputs.scattering else {
            return Vec::new();
        };
        let [low, high] = solution.domain.mesh.bounding_box();
        let parts = (scattering.wavenumber * (high[0] - low[0]) / NARROW_LOBES)
            .ceil()
            .max(1.0) as usize;
        let at = |step: usize| {
            let angle = step as f64 / parts as f64;
            let amplitude = scattering.amplitude(angle.to_radians());
            FarField {
                angle,
                re: amplitude.re,
                im: amplitude.im,
                intensity: amplitude.norm_sqr(),
            }
        };
        (0..360 * parts).map(at).collect()
    }

    fn field(problem: &Problem, domain: Domain, terms: Vec<Term>) -> Box<dyn Field> {
        // Off a solid's meridian, several terms are several orientations, of which the first is shown.
        let shown = if domain.mesh.is_revolved() {
            terms.len()
        } else {
            1
        };
        let singles = terms.into_iter().take(shown).filter_map(Term::into_single);
        let (orders, indicators): (_, Vec<_>) = singles
            .map(|single| (single.potential, single.indicators))
            .unzip();
        let mut problem = problem.clone();
        problem.solver.order = domain.degree;
        Box::new(ScalarField {
            potentials: Potentials::new(&problem, domain.mesh, orders),
            indicators: largest(indicators.into_iter()),
            radiates: P::RADIATES,
            figure: P::figure,
        })
    }

    fn check(
        problem: &Problem,
        domain: &Domain,
        observer: &dyn Observer,
        timings: &mut Timings,
    ) -> Result<(Check, Vec<Warning>), StudyError> {
        check::check::<P>(problem, domain, observer, timings)
    }

    fn modes(problem: &Problem) -> Result<ModeSearch, ProblemError> {
        P::modes(problem)
    }
}

impl<P: Physics> Scalar<P> {
    /// Those of the probes, and then those on the surface.
    fn places(&self, discrete: &Discrete) -> Vec<Point> {
        let on_surface = discrete.surface.iter().flat_map(|surface| &surface.places);
        self.places.iter().chain(on_surface).copied().collect()
    }

    fn solve_in<T: signfem_space::Scalar>(
        &self,
        problem: &Problem,
        discrete: &Discrete,
        order: usize,
        observer: &dyn Observer,
        timings: &mut Timings,
    ) -> Result<Term, StudyError> {
        let (mesh, harmonic, start) =
            (&discrete.domain.mesh, self.harmonics[order], Instant::now());
        let equation = P::equation::<T>(problem, discrete, &harmonic, &discrete.spaces[order])?;
        let solved =
            (equation.solve_with_estimates(&self.places(discrete), &discrete.options, observer))
                .map_err(blame(problem, mesh))?;
        timings.estimate += solved.estimating.as_secs_f64();
        timings.solve += start
            .elapsed()
            .saturating_sub(solved.estimating)
            .as_secs_f64();
        let errors = timed(&mut timings.error, || {
            exact(problem, mesh.dimension())
                .map(|exact| solved.solution.errors(&exact))
                .transpose()
        });
        let errors = errors.map_err(blame(problem, mesh))?;
        let lambda = match discrete.options.method {
            Method::Tikhonov { lambda } => Some(lambda),
            _ => None,
        };
        Ok(timed(&mut timings.analysis, || {
            let potential = Potential::of(harmonic, &solved.solution, mesh);
            Term::of_solve(solved, potential, errors, lambda)
        }))
    }

    fn sweep_in<T: signfem_space::Scalar>(
        &self,
        family: &Family,
        discrete: &Discrete,
        order: usize,
        observer: &dyn Observer,
    ) -> Result<Vec<Result<Term, StudyError>>, StudyError> {
        let (mesh, reference) = (&discrete.domain.mesh, family.reference);
        let equation = P::equation::<T>(
            reference,
            discrete,
            &self.harmonics[order],
            &discrete.spaces[order],
        )?;
        let points = P::sweep(
            &equation,
            family,
            discrete,
            &self.places(discrete),
            observer,
        )
        .map_err(blame(reference, mesh))?;
        let members = points.into_iter().zip(&family.problems);
        Ok(members
            .map(|(point, problem)| point.map(Term::of_point).map_err(blame(problem, mesh)))
            .collect())
    }
}

/// Whether a real problem must be solved again in complex numbers: just outside a critical interval, a corner
/// element may find itself inside.
fn needs_loss(error: &StudyError) -> bool {
    matches!(error, StudyError::Solver(ControlError::Absorbing))
}
