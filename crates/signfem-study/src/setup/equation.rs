//! The problem's expressions and boundary entries as a transmission problem on a mesh.

use super::blame::blame;
use super::boundary;
use super::domain::Domain;
use super::emitter;
use super::harmonic::{Harmonic, in_mesh};
use super::open_domain::OpenDomain;
use super::wave;
use crate::error::StudyError;
use signfem_assembly::{Coefficient, Exact, Field};
use signfem_control::{Condition, Material, Transmission};
use signfem_expression::{Expression, Program};
use signfem_mesh::Mesh;
use signfem_problem::{Condition as Given, Located, Permittivity, Problem, ProblemError, Region};
use signfem_space::{Scalar, Space};

pub(crate) struct Equation<'s, T> {
    pub(crate) transmission: Transmission<'s, T>,
    /// The boundary that stands for infinity, in an applied field.
    pub(crate) open: Option<OpenDomain>,
}

impl<'s, T: Scalar> Equation<'s, T> {
    /// `space` lies on the domain's mesh. `T` must be complex unless the problem is real.
    pub(crate) fn new(
        problem: &Problem,
        domain: &Domain,
        harmonic: &Harmonic,
        space: &'s Space<'s>,
    ) -> Result<Self, StudyError> {
        let mesh = &domain.mesh;
        let material = |region: &Region| {
            let source = field(&region.source(mesh.dimension()));
            let material = Material::new(coefficient(&region.epsilon, mesh)?).source(source);
            Ok(
                (region.reaction.iter()).fold(material, |material, reaction| {
                    material.reaction(field(reaction))
                }),
            )
        };
        if let Some(wave) = wave::of(problem) {
            let open = OpenDomain::of(problem, mesh);
            check_host(problem, &open)?;
            wave::check_host(problem, open.hosts[0])?;
            let medium = |region: &Region| {
                Ok((
                    coefficient(&region.epsilon, mesh)?,
                    field(&region.permeability()),
                ))
            };
            let media = problem
                .regions
                .iter()
                .map(medium)
                .collect::<Result<_, ProblemError>>()?;
            let transmission =
                Transmission::in_wave(space, media, wave).map_err(blame(problem, mesh))?;
            return Ok(Self {
                transmission: transmission.corner_elements(domain.patches.clone()),
                open: None,
            });
        }
        let materials = problem
            .regions
            .iter()
            .map(material)
            .collect::<Result<_, ProblemError>>()?;
        let transmission = Transmission::new(space, materials)
            .map_err(blame(problem, mesh))?
            .corner_elements(domain.patches.clone());
        if problem.periodic.is_some() {
            let transmission =
                transmission.boundary(mesh.boundary_facets(), Condition::neumann(T::zero()));
            return Ok(Self {
                transmission: transmission.lattice(),
                open: None,
            });
        }
        if !problem.is_open() {
            let transmission = with_boundaries(transmission, problem, domain)?;
            return Ok(Self {
                transmission,
                open: None,
            });
        }
        let open = OpenDomain::of(problem, mesh);
        open.check_substrate(problem, mesh)?;
        check_host(problem, &open)?;
        // The potential's constant must not follow a host that signfem places.
        let mut origin = if problem.host.is_some() {
            [0.0; 3]
        } else {
            open.center
        };
        let applied = if let Some(emitter) = &problem.emitter {
            emitter::check(problem, emitter::home(problem, mesh), open.hosts[0])?;
            Condition::emitter(in_mesh(mesh, emitter.position), harmonic.drive)
        } else if let Some(substrate) = &problem.substrate {
            origin[mesh.dimension() - 1] = substrate.top;
            Condition::applied_field_over_substrate(harmonic.drive, origin)
        } else {
            Condition::applied_field(harmonic.drive, origin)
        };
        let mut transmission = transmission.boundary(open.outer.clone(), applied);
        if !open.inner.is_empty() {
            transmission = transmission.boundary(open.inner.clone(), Condition::neumann(T::zero()));
        }
        Ok(Self {
            transmission,
            open: Some(open),
        })
    }
}

fn check_host(problem: &Problem, open: &OpenDomain) -> Result<(), ProblemError> {
    let around = |host: &&Located<Permittivity>| {
        (open.hosts.iter()).any(|&region| problem.regions[region].epsilon != **host)
    };
    if let Some(host) = problem.host.as_ref().filter(around) {
        let message = "a mesh file must contain some of the host: give the region at its outer boundary this epsilon";
        return Err(host.origin.error(message));
    }
    Ok(())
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
                for (region, own) in problem.regions.iter().zip(by_region) {
                    if let Some(exact) = region.exact.as_ref().filter(|_| !own.is_empty()) {
                        transmission =
                            transmission.boundary(own, Condition::dirichlet(field(exact)));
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

/// A constant stays one, so that assembly neither evaluates it nor raises its quadrature.
pub(crate) fn field<T: Scalar>(expression: &Expression) -> Field<T> {
    let expression = expression.clone();
    match expression.constant() {
        Some(value) => Field::constant(T::from_complex(value)),
        None => Field::function(move |point| T::from_complex(expression.evaluate_complex(point))),
    }
}

pub(crate) fn coefficient<T: Scalar>(
    epsilon: &Located<Permittivity>,
    mesh: &Mesh,
) -> Result<Coefficient<T>, ProblemError> {
    let dimension = mesh.dimension();
    let rows = match &epsilon.value {
        Permittivity::Scalar(scalar) => return Ok(Coefficient::scalar(field(scalar))),
        Permittivity::Tensor(rows) if rows.len() == dimension => rows,
        Permittivity::Tensor(_) => {
            let message =
                format!("the mesh is {dimension}D, so this matrix must be {dimension}×{dimension}");
            return Err(epsilon.origin.error(message));
        }
    };
    let zero = Expression::from(0.0);
    let upper = [(0, 0), (0, 1), (0, 2), (1, 1), (1, 2), (2, 2)];
    let entries = upper.map(|(i, j)| if j < dimension { &rows[i][j] } else { &zero });
    let program = Program::new(entries);
    let matrix = move |point| {
        let [a, b, c, d, e, f] = program.evaluate_complex(point).map(T::from_complex);
        [[a, b, c], [b, d, e], [c, e, f]]
    };
    Ok(if entries.iter().all(|entry| entry.constant().is_some()) {
        Coefficient::tensor(matrix([0.0; 3]))
    } else {
        Coefficient::tensor_function(matrix)
    })
}

/// Each region's exact solution, if the problem gives them.
pub(crate) fn exact<T: Scalar>(problem: &Problem, dimension: usize) -> Option<Vec<Exact<T>>> {
    let of_region = |region: &Region| {
        let exact = region.exact.as_ref()?;
        let slopes = [0, 1, 2].map(|axis| {
            if axis < dimension {
                exact.derivative(axis)
            } else {
                0.0.into()
            }
        });
        let gradient = Program::new(slopes.each_ref());
        Some(Exact::new(field(exact), move |point| {
            gradient.evaluate_complex(point).map(T::from_complex)
        }))
    };
    problem.regions.iter().map(of_region).collect()
}
