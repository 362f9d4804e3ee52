//! The warning that a particle or a cell is too large for the quasi-static limit, or too small to be meant.

use super::particle::Particle;
use super::remedy::remedy;
use super::{emitter, field, lattice};
use crate::models::scalar::discrete::Discrete;
use crate::models::scalar::harmonic::Harmonic;
use crate::models::scalar::sum::Sum;
use crate::warning::Warning;
use signfem_mesh::Point;
use signfem_mesh::vector::{bounding_box, difference, norm, scaled};
use signfem_problem::Problem;
use signfem_space::Complex64;
use std::f64::consts::TAU;

/// The error that draws the warning.
const LARGE: f64 = 0.1;
/// Against Mie's series, the corrections fall short of errors near that by up to these factors.
const FIELD_MARGIN: f64 = 1.1;
const EMITTER_MARGIN: f64 = 1.4;
/// Terms beyond the first corrections are taken to reach `LARGE` at this k a, with a half the particle's length.
const LARGE_PHASE: f64 = 0.5;
/// In nanometres.
const ATOM: f64 = 0.1;

/// Without the `sum`, only the size can be judged.
pub(in crate::models::statics) fn warning(
    problem: &Problem,
    discrete: &Discrete,
    sum: Option<&Sum>,
) -> Option<Warning> {
    let (unit, mesh) = (problem.unit?, &discrete.domain.mesh);
    let Some(open) = &discrete.open else {
        let (error, period) = of_lattice(sum?)?;
        return (error >= LARGE).then_some(Warning::LargeCell {
            error,
            period,
            unit,
        });
    };
    let (cloud, wavenumber) = (discrete.cloud.as_ref()?, open.wavenumber(problem)?);
    let [low, high] = bounding_box(open.particle);
    let length = difference(high, low).into_iter().fold(0.0, f64::max);
    if length * unit.nanometres() < ATOM {
        return Some(Warning::BelowAtom { length, unit });
    }
    let epsilons = epsilons(problem, cloud.center);
    let particle = Particle {
        contrasts: epsilons
            .iter()
            .map(|epsilon| epsilon / epsilons[open.hosts[0]].re)
            .collect(),
        dimension: mesh.space_dimension(),
        cloud,
        wavenumber,
    };
    let beyond = (LARGE * (0.5 * wavenumber * length / LARGE_PHASE).powi(4)).min(1.0);
    let errors =
        sum.and_then(|sum| in_field(&particle, sum).or_else(|| beside_emitter(&particle, sum)));
    let (subject, error) =
        (errors.into_iter().flatten()).fold(("the outputs", beyond), |worst, other| {
            if other.1 > worst.1 { other } else { worst }
        });
    (error >= LARGE).then(|| Warning::Retardation {
        subject,
        error,
        length,
        unit,
        remedy: remedy(problem, particle.dimension, open.hosts[0]),
    })
}

fn epsilons(problem: &Problem, point: Point) -> Vec<Complex64> {
    (problem.regions.iter())
        .map(|region| region.epsilon.mean().evaluate_complex(point))
        .collect()
}

/// That of an order's part of the excitation, in space. On a solid the particle is the same all round.
fn direction(harmonic: &Harmonic) -> Point {
    match (harmonic.azimuth, harmonic.order) {
        (None, _) => scaled(norm(harmonic.drive).recip(), harmonic.drive),
        (Some(_), 0) => [0.0, 0.0, 1.0],
        (Some(_), _) => [1.0, 0.0, 0.0],
    }
}

fn in_field(particle: &Particle, sum: &Sum) -> Option<Vec<(&'static str, f64)>> {
    let parts = sum.each().map(|(harmonic, outputs)| {
        let (response, direction) = (outputs.response?, direction(harmonic));
        let along = direction.map(|part| response.polarizability * part);
        let moment = harmonic.azimuth.map_or(response.moment, |_| along);
        Some(field::Driven {
            share: harmonic.share,
            direction,
            moment,
            loss: response.absorption,
        })
    });
    let [sections, alpha] = field::errors(particle, &parts.collect::<Option<Vec<_>>>()?);
    Some(vec![
        ("the cross sections", FIELD_MARGIN * sections),
        ("the polarizability", FIELD_MARGIN * alpha),
    ])
}

fn beside_emitter(particle: &Particle, sum: &Sum) -> Option<Vec<(&'static str, f64)>> {
    let parts = sum.each().map(|(harmonic, outputs)| {
        Some(emitter::Driven {
            share: harmonic.share,
            direction: direction(harmonic),
            emission: outputs.emission?,
        })
    });
    let error = emitter::errors(
        particle,
        sum.problem.emitter.as_ref()?.position,
        &parts.collect::<Option<Vec<_>>>()?,
    );
    Some(vec![("the decay rates", EMITTER_MARGIN * error)])
}

/// The worst error on the diagonal, and the longest period.
fn of_lattice(sum: &Sum) -> Option<(f64, f64)> {
    let (tensor, mesh) = (sum.terms[0].outputs.effective?, &sum.discrete.domain.mesh);
    let (wavenumber, [low, high]) = (TAU / sum.problem.wavelength?, mesh.bounding_box());
    let period = difference(high, low).into_iter().fold(0.0, f64::max);
    let regions = Vec::from_iter(
        mesh.region_measures()
            .into_iter()
            .zip(epsilons(sum.problem, mesh.centroid(0))),
    );
    let along = |axis: usize| {
        lattice::error(
            tensor[axis][axis],
            period,
            &regions,
            wavenumber,
            mesh.dimension(),
        )
    };
    Some(((0..mesh.dimension()).map(along).fold(0.0, f64::max), period))
}
