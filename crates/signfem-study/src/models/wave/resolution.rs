//! Cells shorter than the wavelength.

use crate::digits::rounded;
use crate::setup::domain::Domain;
use signfem_mesh::Point;
use signfem_problem::{Problem, ProblemError, Region};
use signfem_space::Complex64;
use std::f64::consts::TAU;

/// The nodes on a wavelength that refinement starts from, and that any answer needs.
const NODES: f64 = 5.0;
/// A wave that decays by more than this in each radian is left to refinement, which finds its skin.
const DECAY: f64 = 0.3;

/// `ε` and `μ` at a point.
fn constants(region: &Region, point: Point) -> [Complex64; 2] {
    [
        region.epsilon.mean().evaluate_complex(point),
        region.permeability().evaluate_complex(point),
    ]
}

/// With a tolerance, the domain with cells that resolve the waves of all these `problems`.
pub(super) fn resolved(problems: &[&Problem], mut domain: Domain) -> Result<Domain, ProblemError> {
    let problem = problems[0];
    let origin = (problem.wave.as_ref()).map_or(&problem.origin, |wave| &wave.origin);
    let mesh = &domain.mesh;
    let mut wavenumbers = vec![None; problem.regions.len()];
    for cell in 0..mesh.cell_count() {
        wavenumbers[mesh.region(cell)].get_or_insert_with(|| {
            let wavenumber = |problem: &Problem| {
                let [epsilon, mu] =
                    constants(&problem.regions[mesh.region(cell)], mesh.centroid(cell));
                let index = (epsilon * mu).sqrt();
                Some(TAU * index.re / problem.wavelength?).filter(|wavenumber| {
                    wavenumber.is_finite() && index.im.abs() < DECAY * index.re
                })
            };
            problems
                .iter()
                .copied()
                .filter_map(wavenumber)
                .fold(0.0, f64::max)
        });
    }
    let waves = |region: usize| wavenumbers[region].unwrap_or(0.0) / TAU;
    let squares: f64 = (mesh.region_measures().iter().enumerate())
        .map(|(region, area)| area * waves(region).powi(2))
        .sum();
    let (needed, most) = (squares * (2.0 * NODES).powi(2), problem.solver.max_unknowns);
    if needed > most as f64 {
        return Err(origin.error(format!(
            "the domain is about {} wavelengths across, which takes {needed:.0} unknowns or more, and `max_unknowns` is {most}: \
             raise that, or check `unit`, the sizes and the probes",
            rounded((1.3 * squares).sqrt().ceil())
        )));
    }
    while problem.solver.tolerance.is_some() {
        let mesh = &domain.mesh;
        let is_long = |&cell: &usize| {
            mesh.diameter(cell) * waves(mesh.region(cell)) * NODES > *problem.solver.order as f64
        };
        let marks: Vec<usize> = (0..mesh.cell_count()).filter(is_long).collect();
        match (!marks.is_empty()).then(|| mesh.bisect(&marks)) {
            Some(Ok(finer)) => domain = domain.with_mesh(finer),
            _ => break,
        }
    }
    Ok(domain)
}
