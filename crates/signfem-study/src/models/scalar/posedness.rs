//! The problem's interface and materials, as the analysis of corners takes them.

use super::physics::Physics;
use crate::setup::boundary;
use crate::setup::domain::Domain;
use signfem_analysis::{Assessment, Interface, Permittivity, Singularities, Wall};
use signfem_assembly::{Coefficient, Tensor};
use signfem_control::corner_exponent;
use signfem_mesh::{Facet, Point};
use signfem_problem::{Condition, Problem, ProblemError};
use signfem_space::Complex64;
use std::cell::LazyCell;

/// Assesses problems that differ only in their ε. It finds Σ again only when a sign changes.
pub(crate) struct Posedness<'a> {
    problem: &'a Problem,
    domain: &'a Domain,
    /// A point in each region that has a cell.
    seeds: Vec<Option<Point>>,
    last: Option<(Vec<bool>, Interface)>,
}

impl<'a> Posedness<'a> {
    pub(crate) fn new(problem: &'a Problem, domain: &'a Domain) -> Self {
        // Subdivided, the facets of a curve would pass for the sides of a polygon.
        let unrefined = domain.unrefined.as_deref();
        let domain = unrefined
            .filter(|coarse| boundary::select(problem, coarse).is_ok())
            .unwrap_or(domain);
        let mut seeds = vec![None; problem.regions.len()];
        for cell in 0..domain.mesh.cell_count() {
            seeds[domain.mesh.region(cell)].get_or_insert_with(|| domain.mesh.centroid(cell));
        }
        Self {
            problem,
            domain,
            seeds,
            last: None,
        }
    }

    pub(crate) fn assess<P: Physics>(
        &mut self,
        problem: &Problem,
    ) -> Result<Assessment, ProblemError> {
        let mesh = &self.domain.mesh;
        let coefficients =
            (problem.regions.iter()).map(|region| P::corner_coefficient(problem, region, mesh));
        let coefficients: Vec<Coefficient<Complex64>> = coefficients.collect::<Result<_, _>>()?;
        let is_negative = |(epsilon, seed): (&Coefficient<Complex64>, &Option<Point>)| {
            seed.is_some_and(|seed| epsilon.at(seed).mean(mesh.dimension()).re < 0.0)
        };
        let signs: Vec<bool> = coefficients
            .iter()
            .zip(&self.seeds)
            .map(is_negative)
            .collect();
        let interface = match self.last.take() {
            Some((known, interface)) if known == signs => interface,
            _ => self.interface(&signs),
        };
        let epsilon = |region: usize, point| match coefficients[region].at(point) {
            Tensor::Isotropic(value) => value.into(),
            Tensor::Anisotropic(rows) => Permittivity::tensor(rows, mesh.dimension()),
        };
        let assessment = interface.assess_with(epsilon, |star| {
            let wedge =
                |&(region, angle): &(usize, f64)| (angle, coefficients[region].at(star.point));
            let walls = star
                .walls
                .map(|walls| walls.map(|wall| wall == Wall::Dirichlet));
            corner_exponent(
                star.start,
                &Vec::from_iter(star.wedges.iter().map(wedge)),
                walls,
            )
        });
        self.last = Some((signs, interface));
        Ok(assessment)
    }

    /// None where no output needs them.
    pub(super) fn singularities(&self) -> Singularities {
        let problem = self.problem;
        if problem.is_open() || problem.periodic.is_some() || !problem.probes.is_empty() {
            Singularities::new(&self.domain.mesh, self.walls())
        } else {
            Singularities::default()
        }
    }

    fn interface(&self, signs: &[bool]) -> Interface {
        Interface::new(&self.domain.mesh, |region| signs[region], self.walls())
    }

    fn walls(&self) -> impl Fn(Facet) -> Wall {
        let with_flux = LazyCell::new(|| self.flux_facets());
        move |facet| {
            if self.problem.substrate.is_some() {
                Wall::Open
            } else if self.problem.is_open()
                || self.problem.periodic.is_some()
                || with_flux.binary_search(&facet).is_ok()
            {
                Wall::Neumann
            } else {
                Wall::Dirichlet
            }
        }
    }

    /// Those with a Neumann or a Robin condition, in ascending order.
    fn flux_facets(&self) -> Vec<Facet> {
        let selected = boundary::select(self.problem, self.domain).unwrap_or_default();
        let mut facets: Vec<Facet> = (self.problem.boundaries.iter().zip(selected))
            .filter(|(entry, _)| {
                matches!(
                    entry.condition,
                    Condition::Neumann(_) | Condition::Robin { .. }
                )
            })
            .flat_map(|(_, facets)| facets)
            .collect();
        facets.sort_unstable();
        facets
    }
}
