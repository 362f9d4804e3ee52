//! The search for modes, on a mesh that is refined until it misses none.

use super::list::{ModeList, Resonance};
use super::shapes::ModeShapes;
use super::wavelength;
use crate::error::StudyError;
use crate::models::ModeFields;
use crate::models::scalar::blame::blame;
use crate::models::scalar::discrete::Discrete;
use crate::models::scalar::harmonic::{self, Harmonic};
use crate::models::scalar::physics::Physics;
use crate::models::scalar::posedness::Posedness;
use crate::models::statics::host;
use crate::refinement::{Next, bisect_within, refine};
use crate::report::{self, MeshSize, Modes, Report, Timings, timed};
use crate::setup::clear::cleared;
use crate::setup::domain::Domain;
use crate::warning::{Stop, Warning};
use signfem_analysis::mark;
use signfem_control::Mode;
use signfem_problem::Problem;
use signfem_solvers::Observer;
use signfem_space::Complex64;

/// Without a tolerance, a mesh that had to be refined brings the contrasts to this.
const ACCURACY: f64 = 2e-3;
const MOST_STEPS: usize = 16;
/// The steps that a list which is only too short is given.
const STEPS_FOR_MORE: usize = 3;
/// Beyond so many unknowns on Σ, only a tolerance is worth the time of a further mesh.
const LARGEST_INTERFACE: usize = 2000;

pub(in crate::models::statics) fn search<P: Physics>(
    problem: &Problem,
    domain: Domain,
    count: usize,
    observer: &dyn Observer,
    timings: &mut Timings,
) -> Result<ModeFields, StudyError> {
    let domain = domain.renumbered();
    observer.stage("finding the modes");
    let assessment = timed(&mut timings.analysis, || {
        Posedness::new(problem, &domain).assess::<P>(problem)
    })?;
    let search = Search {
        problem,
        count,
        critical: assessment.critical_intervals(),
        harmonic: Harmonic::all(problem, &domain.mesh)?[0],
        observer,
    };
    let first = timed(&mut timings.solve, || search.on::<P>(domain))?;
    let (mut steps, mut goal) = (1.., problem.solver.tolerance);
    let (last, stop) = refine(
        first,
        timings,
        |last| search.next(last, steps.next().unwrap_or(usize::MAX), &mut goal),
        |domain, timings| timed(&mut timings.solve, || search.on::<P>(domain.renumbered())),
    )?;
    let (warnings, mesh) = (search.warnings(&last, stop), last.domain.mesh);
    let listed = |mode: &Resonance| {
        let found = wavelength::of(problem, mode.contrast, mode.estimate);
        let (found, decaying) = (
            found.as_ref(),
            found.as_ref().filter(|found| found.wavelength.im > 0.0),
        );
        report::Mode {
            contrast: mode.contrast,
            wavelength: found.map(|found| found.wavelength.into()),
            wavelength_estimate: found.map(|found| found.error / found.wavelength.norm()),
            quality: decaying.map(|found| 0.5 * found.wavelength.re / found.wavelength.im),
            quality_estimate: decaying
                .map(|found| found.error / found.wavelength.im + found.error / found.wavelength.re),
            estimate: mode.estimate,
            multiplicity: mode.multiplicity,
            azimuthal_order: mesh.is_revolved().then_some(mode.order),
        }
    };
    let modes = Vec::from_iter(last.list.modes.iter().map(listed));
    let unit = (problem.unit).filter(|_| modes.iter().any(|mode| mode.wavelength.is_some()));
    let body = Modes {
        mesh: MeshSize::of(&mesh),
        order: problem.solver.order.value,
        quasi_normal: false,
        unit: unit.map(|unit| unit.to_string()),
        misfits: report::Misfit::all([problem]),
        modes,
        timings: *timings,
    };
    Ok(ModeFields {
        report: Report::warning_of(body, &warnings),
        shapes: Box::new(ModeShapes {
            problem: problem.clone(),
            mesh,
            harmonic: search.harmonic,
            modes: last.list.modes,
        }),
    })
}

struct Search<'a> {
    problem: &'a Problem,
    count: usize,
    /// The intervals of contrasts in which no mesh resolves a mode.
    critical: &'a [[f64; 2]],
    harmonic: Harmonic,
    observer: &'a dyn Observer,
}

/// The modes of one mesh.
struct Level {
    domain: Domain,
    list: ModeList,
    about_host: Vec<Warning>,
}

impl Search<'_> {
    fn on<P: Physics>(&self, domain: Domain) -> Result<Level, StudyError> {
        let (problem, mesh) = (self.problem, &domain.mesh);
        let discrete = Discrete::new(problem, &domain, &[])?;
        let list = ModeList::search(self.count, mesh.is_revolved(), |order, count| {
            let harmonic = Harmonic {
                order,
                ..self.harmonic
            };
            let space = harmonic.space(&problem.solver.order, mesh)?;
            // The modes depend on |ε| alone, so real problems need no path of their own.
            let equation = P::equation::<Complex64>(
                &cleared(problem, &discrete.clear),
                &discrete,
                &harmonic,
                &space,
            )?;
            (equation.resonances(count, self.critical, &discrete.options, self.observer))
                .map_err(blame(problem, mesh))
        })?;
        let about_host = (discrete.open.iter())
            .flat_map(|open| host::warnings(open, problem))
            .collect();
        Ok(Level {
            domain,
            list,
            about_host,
        })
    }

    /// A mode that is not resolved sets a `goal` where there is no tolerance.
    fn next(
        &self,
        Level { domain, list, .. }: &Level,
        step: usize,
        goal: &mut Option<f64>,
    ) -> Result<Next, StudyError> {
        let (problem, mesh) = (self.problem, &domain.mesh);
        if !list.unresolved.is_empty() {
            goal.get_or_insert(ACCURACY);
        }
        let Some(goal) = goal.filter(|_| step <= MOST_STEPS) else {
            return Ok(Next::Done);
        };
        let open: Vec<&Mode> = self.inexact(list, goal).chain(&list.unresolved).collect();
        // A tolerance asks for the whole list, and the missing modes are rougher than the last.
        let has_tolerance = problem.solver.tolerance.is_some();
        let is_short = has_tolerance && list.modes.len() < self.count && step <= STEPS_FOR_MORE;
        if (open.is_empty() && !is_short)
            || (!has_tolerance && list.interface_unknowns > LARGEST_INTERFACE)
        {
            return Ok(Next::Done);
        }
        self.observer.stage(&format!(
            "refining, step {step}: {} modes are not resolved yet",
            open.len()
        ));
        let largest =
            |cell: usize| (open.iter().map(|mode| mode.indicators[cell])).fold(0.0, f64::max);
        let indicators: Vec<f64> = (0..mesh.cell_count()).map(largest).collect();
        let mut marks = mark(
            &indicators,
            mesh.dimension(),
            *problem.solver.order,
            goal.sqrt(),
        );
        if marks.is_empty() {
            marks = (0..mesh.cell_count())
                .flat_map(|cell| std::iter::repeat_n(cell, mesh.dimension()))
                .collect();
        }
        marks.retain(|&cell| mesh.is_divisible(cell));
        let nodes = |mesh: &_| Ok(harmonic::space(&problem.solver.order, mesh)?.node_count());
        bisect_within(problem, domain, nodes(mesh)?, marks, nodes)
    }

    /// The modes whose estimates exceed `goal`, and that a finer mesh could improve.
    fn inexact<'m>(&self, list: &'m ModeList, goal: f64) -> impl Iterator<Item = &'m Mode> {
        let is_critical = |mode: &Mode| {
            self.critical
                .iter()
                .any(|&[low, high]| (low..=high).contains(&mode.contrast))
        };
        list.modes
            .iter()
            .map(|resonance| &resonance.mode)
            .filter(move |mode| mode.estimate > goal && !is_critical(mode))
    }

    fn warnings(&self, last: &Level, stop: Option<Stop>) -> Vec<Warning> {
        let (list, count) = (&last.list, self.count);
        let mut warnings = [&last.domain.warnings[..], &last.about_host].concat();
        warnings
            .extend((list.unresolved.first()).map(|mode| Warning::UnresolvedMode(mode.contrast)));
        if let Some(tolerance) = self.problem.solver.tolerance {
            let worst = self
                .inexact(list, tolerance)
                .map(|mode| mode.estimate)
                .reduce(f64::max);
            warnings.extend(worst.map(|estimate| match stop {
                Some(stop @ Stop::Unknowns(_)) => Warning::Stopped {
                    stop,
                    estimate,
                    tolerance,
                },
                _ => Warning::InexactMode {
                    estimate,
                    tolerance,
                },
            }));
        }
        warnings
            .extend((self.critical.iter()).map(|&[low, high]| Warning::CriticalModes(low, high)));
        let found = list.modes.len();
        warnings.extend((found < count).then_some(Warning::FewModes { found, count }));
        warnings
    }
}
