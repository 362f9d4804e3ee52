//! The problem as the library takes it.

use super::blame::blame;
use super::light::{emitter, energy_loss, light};
use super::media::{Media, optics};
use super::meridian;
use super::plane::Plane;
use super::sides::{self, Probe};
use crate::error::StudyError;
use crate::setup::memory;
use crate::setup::shapes::outline;
use signfem_maxwell::{
    Body, Conditions, Context, Maxwell, MaxwellError, Observer, Side, StackError,
};
use signfem_mesh::{Locator, Mesh, Point};
use signfem_problem::{MeshSource, Problem};

/// What the absorber and the orders are chosen for, on a mesh that is not refined.
pub(super) const DEFAULT_TOLERANCE: f64 = 1e-3;

/// The solver for the problem's shapes and settings. It has no probes yet, but keeps the absorber away from them.
pub(super) fn solver<'a>(
    problem: &Problem,
    observer: &'a dyn Observer,
) -> Result<Maxwell<'a>, StudyError> {
    let (optics, settings) = (optics(problem), &problem.solver);
    let mut body = Body::about(optics.axis.foot, optics.axis.direction);
    for region in &problem.regions {
        for shape in &region.shapes {
            body = body.solid(&region.name.to_string(), outline(shape, &shape.origin)?);
        }
    }
    let refine = &problem.geometry.refine;
    let mut solver = Maxwell::new(body)
        .context(Context::new(observer, memory::limit(settings)))
        .halved(refine.value.try_into().unwrap_or(u8::MAX))
        .most_unknowns(settings.max_unknowns);
    solver = match settings.tolerance {
        Some(tolerance) => solver.tolerance(tolerance),
        None => solver.tolerance(DEFAULT_TOLERANCE).rounds(0),
    };
    if settings.is_order_given() {
        solver = solver.degree(*settings.order);
    }
    if let MeshSource::Shapes(sizes) = &*problem.geometry.source
        && !settings.is_automatic()
    {
        solver = solver.size(sizes.size);
    }
    for (side, aperture) in [Side::Above, Side::Below]
        .into_iter()
        .zip(&optics.apertures)
    {
        solver =
            (aperture.iter()).fold(solver, |solver, aperture| solver.aperture(side, **aperture));
    }
    solver =
        (problem.surface.iter()).fold(solver, |solver, region| solver.surface(&region.to_string()));
    Ok(probes(problem).fold(solver, Maxwell::covering))
}

fn probes(problem: &Problem) -> impl Iterator<Item = Point> {
    (problem.probes.iter())
        .map(|probe| [0, 1, 2].map(|axis| probe.get(axis).copied().unwrap_or(0.0)))
}

pub(super) fn wavelength(problem: &Problem) -> Result<f64, StudyError> {
    let missing = || {
        optics(problem)
            .origin
            .error("a [wave] needs a `wavelength`")
            .into()
    };
    problem.wavelength.ok_or_else(missing)
}

pub(super) fn conditions(problem: &Problem, media: &Media) -> Result<Conditions, StudyError> {
    Ok(Conditions::new(
        wavelength(problem)?,
        media.materials(problem)?,
        light(problem)?,
    ))
}

/// One problem, whose light and media are known to make sense.
pub(super) struct Statement<'a> {
    pub(super) problem: &'a Problem,
    pub(super) media: Media,
    pub(super) conditions: Conditions,
    /// Im ε/Re ε of the host or around the emitter, for which cross sections and rates have no place.
    pub(super) faint_loss: f64,
}

impl<'a> Statement<'a> {
    /// `mesh` is the first.
    pub(super) fn new(
        problem: &'a Problem,
        solver: &Maxwell,
        mesh: &Mesh,
    ) -> Result<Self, StudyError> {
        let mut media = Media::of(problem)?;
        let host = problem.regions.len();
        let mut faint_loss = match energy_loss(problem) {
            Some(_) => media.clear(host),
            None => media.loss(host),
        };
        let located =
            emitter(problem).and_then(|position| mesh.locate(Plane::of(problem).place(position)));
        if let Some((cell, _)) = located {
            let part = meridian::part(problem, mesh, mesh.region(cell));
            faint_loss = faint_loss.max(media.clear(part));
            if !media.0[part].is_lossless_dielectric() {
                return Err(blame(problem)(MaxwellError::Stack(
                    StackError::LossyEmitter,
                )));
            }
        }
        let conditions = conditions(problem, &media)?;
        solver.check(&conditions).map_err(blame(problem))?;
        for (side, aperture) in [Side::Above, Side::Below]
            .into_iter()
            .zip(&optics(problem).apertures)
        {
            let medium = media.sound_stack(problem).half_space(side);
            if let Some(aperture) = aperture.as_ref().filter(|_| !medium.is_transparent()) {
                return Err(aperture.origin.error("no light reaches this objective: the medium on its side is not transparent").into());
            }
        }
        Ok(Self {
            problem,
            media,
            conditions,
            faint_loss,
        })
    }

    pub(super) fn probes(&self, mesh: &Mesh) -> Result<Vec<Probe>, StudyError> {
        let (problem, points) = (self.problem, Vec::from_iter(probes(self.problem)));
        if let Some(index) = points
            .iter()
            .position(|&point| emitter(problem) == Some(point))
        {
            let origin = &problem.probes[index].origin;
            return Err(origin
                .error("this probe lies on the emitter, where the field is infinite")
                .into());
        }
        Ok(sides::probes(
            problem,
            &self.media,
            (mesh, &Locator::new(mesh)),
            &points,
        ))
    }
}
