//! Cells shorter than the wavelength, and their degree.

use super::forecast::{Forecast, cells};
use super::wavenumbers::{phases, wavenumbers};
use crate::digits::rounded;
use crate::setup::domain::Domain;
use crate::tolerance::Tolerance;
use signfem_mesh::Mesh;
use signfem_problem::{Problem, ProblemError};
use std::f64::consts::{PI, TAU};

/// The nodes on a wavelength that refinement starts from, and that any answer needs.
const NODES: f64 = 5.0;
/// A forecast may take this part of the unknowns. Beyond that the estimates should say where they go.
const MOST_FORECAST: f64 = 0.1;

/// With a tolerance, the domain with cells that resolve the waves of all these `problems`.
pub(super) fn resolved(problems: &[&Problem], mut domain: Domain) -> Result<Domain, ProblemError> {
    let problem = problems[0];
    let origin = (problem.wave.as_ref()).map_or(&problem.origin, |wave| &wave.origin);
    let (mesh, wavenumbers) = (&domain.mesh, wavenumbers(problems, &domain.mesh));
    let waves = |region: usize| wavenumbers[region].crossing / TAU;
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
    let Some(tolerance) = Tolerance::of_all(problems) else {
        return Ok(domain);
    };
    if problem.solver.is_automatic() {
        let forecast = Forecast::new(problem, tolerance, TAU * (squares / PI).sqrt());
        let first = phases(&wavenumbers, mesh);
        if !problem.solver.is_order_given() {
            let has_plasmons = wavenumbers.iter().any(|region| region.has_plasmons);
            domain.degree.value = forecast.degree(problem, mesh, &first, has_plasmons);
        }
        let (degree, phase) = (*domain.degree as f64, forecast.phase(*domain.degree));
        // A triangle has half a square's nodes.
        if 0.5 * degree * degree * cells(&first, phase) < MOST_FORECAST * most as f64 {
            domain = divided(domain, phase, |mesh| phases(&wavenumbers, mesh));
        }
    }
    let crossings = |mesh: &Mesh| {
        Vec::from_iter(
            (0..mesh.cell_count()).map(|cell| mesh.diameter(cell) * waves(mesh.region(cell))),
        )
    };
    let longest = *domain.degree as f64 / NODES;
    Ok(divided(domain, longest, crossings))
}

/// Bisected until no cell's size is above `most`.
fn divided(mut domain: Domain, most: f64, sizes: impl Fn(&Mesh) -> Vec<f64>) -> Domain {
    loop {
        let sizes = sizes(&domain.mesh);
        let marks = Vec::from_iter(
            (0..sizes.len()).filter(|&cell| sizes[cell] > most && domain.mesh.is_divisible(cell)),
        );
        match (!marks.is_empty()).then(|| domain.mesh.bisect(&marks)) {
            Some(Ok(finer)) => domain = domain.with_mesh(finer),
            _ => return domain,
        }
    }
}
