//! The warning that a particle is too large for the quasi-static limit, or too small to be meant.

use crate::setup::coordinates::in_mesh;
use crate::setup::open_domain::OpenDomain;
use crate::warning::Warning;
use signfem_mesh::Mesh;
use signfem_mesh::vector::bounding_box;
use signfem_problem::Problem;
use std::f64::consts::PI;

/// Of the phase `k a` over half of the particle's length, in the host.
const MOST_PHASE: f64 = 0.5;
/// Of the phase or decay over half of its thickness, in its own material: a sphere resonates at π.
const MOST_INNER_PHASE: f64 = 1.5;
/// Of the retarded field of the induced moment at the particle, over the applied field. At a resonance
/// this is about the peak's shift over its half-width.
const MOST_REACTION: f64 = 0.5;

/// In nanometres.
const ATOM: f64 = 0.1;

/// `moment` is the size of the induced moment over `|E₀|`.
pub(super) fn warning(
    problem: &Problem,
    mesh: &Mesh,
    open: &OpenDomain,
    moment: f64,
) -> Option<Warning> {
    let (wavenumber, unit) = (
        open.wavenumber(problem).filter(|_| open.reach > 0.0)?,
        problem.unit?,
    );
    let halves = |[low, high]: [[f64; 3]; 2]| {
        (0..mesh.dimension()).map(move |axis| 0.5 * (high[axis] - low[axis]))
    };
    let emitter = problem
        .emitter
        .as_ref()
        .map(|emitter| in_mesh(mesh, emitter.position));
    let length = halves(bounding_box(open.particle.into_iter().chain(emitter))).fold(0.0, f64::max);
    if 2.0 * length * unit.nanometres() < ATOM {
        return Some(Warning::BelowAtom {
            length: 2.0 * length,
            unit,
        });
    }
    let (phase, thickness) = (
        wavenumber * length,
        halves(open.particle).fold(f64::INFINITY, f64::min),
    );
    let inside = (0..problem.regions.len())
        .filter(|region| !open.hosts.contains(region) && !open.below.contains(region));
    let index = inside
        .filter_map(|region| problem.regions[region].epsilon.mean().constant())
        .fold(0.0, |index, epsilon| epsilon.norm().sqrt().max(index));
    let spread = if mesh.space_dimension() == 3 {
        length.recip()
    } else {
        1.0 + phase.ln().abs()
    };
    let is_large = phase > MOST_PHASE
        || 2.0 * PI * index * thickness / problem.wavelength? > MOST_INNER_PHASE
        || wavenumber * wavenumber * moment * spread / (4.0 * PI) > MOST_REACTION;
    is_large.then(|| Warning::Retardation {
        length: 2.0 * length,
        unit,
        is_wire: mesh.space_dimension() == 2 && problem.substrate.is_none(),
    })
}
