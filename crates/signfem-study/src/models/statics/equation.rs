//! The problem's materials, conditions and excitation as a transmission problem on a mesh.

use super::emitter;
use crate::error::StudyError;
use crate::models::scalar::blame::blame;
use crate::models::scalar::coefficients::{coefficient, field};
use crate::models::scalar::discrete::Discrete;
use crate::models::scalar::harmonic::Harmonic;
use crate::setup::boundary;
use crate::setup::coordinates::in_mesh;
use crate::setup::domain::Domain;
use signfem_control::{Condition, Material, Transmission};
use signfem_problem::{Condition as Given, Problem, ProblemError, Region};
use signfem_space::{Scalar, Space};

pub(super) fn of<'s, T: Scalar>(
    problem: &Problem,
    discrete: &Discrete,
    harmonic: &Harmonic,
    space: &'s Space<'s>,
) -> Result<Transmission<'s, T>, StudyError> {
    let (domain, mesh) = (discrete.domain, &discrete.domain.mesh);
    let material = |region: &Region| {
        let source = field(&region.source(mesh.dimension()));
        let material = Material::new(coefficient(&region.epsilon, mesh)?).source(source);
        Ok(
            (region.reaction.iter()).fold(material, |material, reaction| {
                material.reaction(field(reaction))
            }),
        )
    };
    let materials = (problem.regions.iter().map(material)).collect::<Result<_, ProblemError>>()?;
    let transmission = Transmission::new(space, materials)
        .map_err(blame(problem, mesh))?
        .corner_elements(domain.patches.clone());
    let no_flux = Condition::neumann(T::zero());
    if problem.periodic.is_some() {
        return Ok(transmission
            .boundary(mesh.boundary_facets(), no_flux)
            .lattice());
    }
    let Some(open) = &discrete.open else {
        return Ok(with_boundaries(transmission, problem, domain)?);
    };
    open.check_substrate(problem, mesh)?;
    open.check_host(problem)?;
    emitter::check(problem, discrete)?;
    // The potential's constant must not follow a host that signfem places.
    let mut origin = if problem.host.is_some() {
        [0.0; 3]
    } else {
        open.center
    };
    let applied = if let Some(emitter) = &problem.emitter {
        Condition::emitter(in_mesh(mesh, emitter.position), harmonic.drive)
    } else if let Some(substrate) = &problem.substrate {
        origin[mesh.dimension() - 1] = substrate.top;
        Condition::applied_field_over_substrate(harmonic.drive, origin)
    } else {
        Condition::applied_field(harmonic.drive, origin)
    };
    let transmission = transmission.boundary(open.outer.clone(), applied);
    Ok(if open.inner.is_empty() {
        transmission
    } else {
        transmission.boundary(open.inner.clone(), no_flux)
    })
}

fn with_boundaries<'s, T: Scalar>(
    mut transmission: Transmission<'s, T>,
    problem: &Problem,
    domain: &Domain,
) -> Result<Transmission<'s, T>, ProblemError> {
    for (entry, facets) in problem
        .boundaries
        .iter()
        .zip(boundary::select(problem, domain)?)
    {
        let condition = match &entry.condition {
            Given::Dirichlet(value) => Condition::dirichlet(field(value)),
            Given::Neumann(value) => Condition::neumann(field(value)),
            Given::Robin { alpha, value } => Condition::robin(field(alpha), field(value)),
            Given::DirichletExact => {
                let mut by_region = vec![Vec::new(); problem.regions.len()];
                for facet in facets {
                    by_region[domain.mesh.region(facet.cell as usize)].push(facet);
                }
                for (region, facets) in problem.regions.iter().zip(by_region) {
                    if let Some(exact) = region.exact.as_ref().filter(|_| !facets.is_empty()) {
                        transmission =
                            transmission.boundary(facets, Condition::dirichlet(field(exact)));
                    }
                }
                continue;
            }
            _ => return Err(entry.origin.error("this condition cannot be imposed")),
        };
        if !facets.is_empty() {
            transmission = transmission.boundary(facets, condition);
        }
    }
    Ok(transmission)
}
