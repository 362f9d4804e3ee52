//! The quasi-normal modes.

use super::blame::blame;
use super::grid::Rings;
use super::media::{Media, optics};
use super::meridian::{self, Inner};
use super::outputs::doubts;
use super::picture::{Cut, Part, Sampled};
use super::plane::Plane;
use super::posedness::assess;
use super::statement::{solver, wavelength};
use crate::digits::rounded;
use crate::error::StudyError;
use crate::models::field::Shapes;
use crate::models::{ModeFields, Shown};
use crate::report::{self, MeshSize, Modes, Report, Timings, timed};
use crate::setup::domain::Domain;
use crate::warning::Warning;
use signfem_maxwell::{Materials, MaxwellError, Mode, Observer};
use signfem_mesh::{Mesh, MeshError, Point};
use signfem_plot::{Axis, Chart, Figure};
use signfem_problem::{Origin, Problem, ProblemError};
use signfem_space::Complex64;
use std::io::{self, Write};
use std::sync::Arc;

/// The most modes in one picture.
const MOST_SHOWN: usize = 12;

/// Refuses a material that has no value at a complex wavelength.
pub(super) fn require_continuation(problem: &Problem) -> Result<(), ProblemError> {
    (problem.wavelength.iter()).try_for_each(|&near| problem.continued(near.into()).map(drop))
}

pub(super) fn search(
    problem: &Problem,
    domain: Domain,
    count: usize,
    observer: &dyn Observer,
    timings: &mut Timings,
) -> Result<ModeFields, StudyError> {
    let materials = |wavelength: Complex64| {
        let continued = problem
            .continued(wavelength)
            .map_err(|_| MaxwellError::Value {
                name: "each ε and μ",
                expected: "finite at the wavelengths that are searched",
            })?;
        let media = Media::with(&continued);
        Ok(Materials::new(
            media.stack(problem)?,
            &media.0[..problem.regions.len()],
        ))
    };
    if count == 0 {
        return Err(Origin::named("--count")
            .error("there must be at least one mode")
            .into());
    }
    let (solver, near) = (solver(problem, observer)?, wavelength(problem)?);
    let modes = timed(&mut timings.solve, || solver.modes(near, count, materials))
        .map_err(blame(problem))?;
    let media = Media::of(problem)?;
    let assessment = Arc::new(assess(problem, &media, &domain.mesh));
    let mesh = (modes.first()).map_or(domain.mesh, |mode| {
        meridian::named(problem, &media, mode.field().section())
    });

    let estimate = modes.iter().fold(0.0, |most, mode| mode.estimate.max(most));
    let mut warnings = Vec::from_iter(Warning::of_posedness(&assessment, estimate));
    let own = modes.iter().flat_map(|mode| doubts(&mode.warnings, false));
    for warning in own {
        if warnings.iter().all(|known| known.kind() != warning.kind()) {
            warnings.push(warning);
        }
    }
    warnings.extend(
        [
            domain.warnings,
            Warning::of_tables(problem),
            media.gains(problem),
        ]
        .concat(),
    );
    let missed = problem
        .solver
        .tolerance
        .filter(|&tolerance| estimate > tolerance);
    warnings.extend(missed.map(|tolerance| Warning::InexactWavelength {
        estimate,
        tolerance,
    }));
    let found = modes.len();
    warnings.extend((found < count).then_some(Warning::FewNearModes { found, count }));

    let listed = |mode: &Mode| {
        let coincides = |other: &&Mode| {
            (other.wavelength - mode.wavelength).norm()
                <= (other.estimate + mode.estimate) * mode.wavelength.norm()
        };
        // The list may end between a mode and its twin.
        let least = if mode.order > 0 { 2 } else { 1 };
        report::Mode {
            contrast: f64::NAN,
            wavelength: Some(mode.wavelength.into()),
            wavelength_estimate: None,
            quality: Some(mode.quality),
            estimate: mode.estimate,
            quality_estimate: Some(mode.quality_estimate),
            multiplicity: modes.iter().filter(coincides).count().max(least),
            azimuthal_order: Some(mode.order),
        }
    };
    let body = Modes {
        mesh: MeshSize::of(&mesh),
        order: solver.element_degree(),
        quasi_normal: true,
        unit: problem.unit.map(|unit| unit.to_string()),
        misfits: report::Misfit::all([problem]),
        modes: modes.iter().map(listed).collect(),
        timings: Timings::default(),
    };
    Ok(ModeFields {
        report: Report::warning_of(body, &warnings),
        shapes: Box::new(ModeShapes {
            problem: problem.clone(),
            mesh,
            degree: solver.element_degree(),
            modes,
        }),
    })
}

struct ModeShapes {
    problem: Problem,
    mesh: Mesh,
    degree: usize,
    modes: Vec<Mode>,
}

impl ModeShapes {
    /// That in which the first of two twins has its E.
    fn plane(&self) -> Plane {
        let axis = optics(&self.problem).axis;
        Plane::holding(axis.foot, axis.direction, &[])
    }
}

impl Shapes for ModeShapes {
    fn at(&self, points: &[Point]) -> Vec<Option<Vec<f64>>> {
        vec![None; points.len()]
    }

    fn maxwell(&self) -> &[Mode] {
        &self.modes
    }
}

impl Shown for ModeShapes {
    fn write(&self, file: &mut dyn Write) -> io::Result<()> {
        let inner = Inner::of(&self.problem, &self.mesh).map_err(io::Error::other)?;
        // There are many fields, so each has fewer points.
        let space = Rings::space(&inner, self.degree / 2)?;
        let mut rings = Rings::new(&inner, &space, self.plane());
        for (number, mode) in (1..).zip(&self.modes) {
            rings = rings.with(&mode.field(), &format!("mode_{number}_"), &[Part::Electric]);
        }
        rings.grid.write(file)
    }

    /// Of two modes that differ by a turn about the axis, one is shown.
    fn draw(&self, take: &mut dyn FnMut(Figure)) -> Result<(), MeshError> {
        if self.modes.is_empty() {
            take(Chart::new(Axis::linear("mode"), Axis::linear("wavelength")).into());
            return Ok(());
        }
        let cut = Cut::new(&self.problem, &self.mesh, self.plane())?;
        let twins =
            (self.modes).chunk_by(|a, b| (a.order, a.wavelength) == (b.order, b.wavelength));
        let shown = Vec::from_iter((twins.take(MOST_SHOWN)).map(|twins| {
            (
                &twins[0],
                Sampled::new(&cut, twins[0].field(), self.degree, None),
            )
        }));
        take(shown.iter().fold(
            Figure::new(shown.len().min(3)),
            |figure, (mode, sampled)| {
                let [wavelength, quality] = [mode.wavelength.re, mode.quality].map(rounded);
                let (what, picture) = match self.problem.surface {
                    Some(_) => ("charge", sampled.charge()),
                    None => ("|E|", sampled.picture(Part::Electric)),
                };
                figure.panel(picture.title(format!(
                    "{what}: λ = {wavelength}, Q = {quality}, m = {}",
                    mode.order
                )))
            },
        ));
        Ok(())
    }
}
