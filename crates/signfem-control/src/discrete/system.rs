//! A problem's boundary data on the nodes, and its matrices and loads on any numbering.

use ndarray::{Array2, Axis};
use rayon::prelude::*;
use signfem_assembly::{
    Assembler, Coefficient, Field, Integration, Sample, add_lifting, load, stiffness,
};
use signfem_mesh::Facet;
use signfem_space::{Numbering, Role, Scalar};
use sprs::CsMat;

use super::boundary::Boundary;
use super::floating::{Floating, loose_components};
use crate::error::{ControlError, Flaw, Quantity};
use crate::problem::{Condition, Kind, Problem, ROUNDING, magnitude};

/// The columns of a load: what stays as it is when `ε` is multiplied by a number, and what is multiplied too.
pub(crate) const UNSCALED: usize = 0;
pub(crate) const SCALED: usize = 1;

pub(crate) struct Discrete<'p, T> {
    pub(crate) problem: &'p Problem<'p, T>,
    pub(crate) boundary: Boundary<'p, T>,
    /// The facets on the boundary, and from both sides those between regions.
    pub(crate) border: Vec<Facet>,
    /// The facets with a Neumann or Robin condition.
    natural: Vec<Facet>,
    /// The facets that hold `u` in place: by a Dirichlet condition, or a Robin one with some `α`.
    pub(crate) tied: Vec<Facet>,
    /// Whether each `α` is a positive multiple of the `ε` beside it.
    pub(crate) robin_in_phase: bool,
    pub(crate) fixed: Vec<bool>,
    /// The Dirichlet data at the fixed nodes, and zero elsewhere.
    pub(crate) given: Vec<T>,
    pub(crate) floating: Vec<Floating<T>>,
    facet_integration: Integration<'p>,
}

impl<'p, T: Scalar> Discrete<'p, T> {
    pub(crate) fn new(problem: &'p Problem<'p, T>) -> Result<Self, ControlError> {
        let (space, mesh) = (problem.space, problem.mesh());
        let boundary = Boundary::new(problem);
        if let Some(&(facet, _)) = boundary
            .given
            .iter()
            .find(|entry| mesh.neighbour(entry.0).is_some())
        {
            return Err(ControlError::InteriorCondition(
                mesh.centroid(facet.cell as usize)[..mesh.dimension()].to_vec(),
            ));
        }
        let region = |facet: Facet| mesh.region(facet.cell as usize);
        let facets = (0..mesh.cell_count())
            .into_par_iter()
            .flat_map_iter(|cell| mesh.cell_facets(cell));
        let mut discrete = Self {
            problem,
            boundary,
            border: facets
                .filter(|&facet| {
                    mesh.neighbour(facet)
                        .is_none_or(|other| region(other) != region(facet))
                })
                .collect(),
            natural: Vec::new(),
            tied: Vec::new(),
            robin_in_phase: true,
            fixed: vec![false; space.node_count()],
            given: bytemuck::zeroed_vec(space.node_count()),
            floating: Vec::new(),
            facet_integration: Integration::new(space, 2 * space.degree() + 2),
        };
        discrete.read_conditions()?;
        let loose = if discrete.natural.is_empty() {
            Vec::new()
        } else {
            loose_components(mesh, &discrete.tied, |_| true)
        };
        if !loose.is_empty() {
            let load = discrete.load(&Assembler::new(&Numbering::all(space)))?;
            discrete.floating = Floating::find(space, loose, load.sum_axis(Axis(1)))?;
            discrete
                .floating
                .iter()
                .for_each(|component| discrete.fixed[component.pin()] = true);
        }
        Ok(discrete)
    }

    fn read_conditions(&mut self) -> Result<(), ControlError> {
        let (problem, space, mesh) = (self.problem, self.problem.space, self.problem.mesh());
        let mut sample = self.facet_integration.sample();
        for &facet in self
            .border
            .iter()
            .filter(|&&facet| mesh.neighbour(facet).is_none())
        {
            let region = mesh.region(facet.cell as usize);
            let not_finite = |point| {
                ControlError::data(
                    mesh,
                    region,
                    Quantity::BoundaryCondition,
                    Flaw::NotFinite,
                    point,
                )
            };
            let condition = self.boundary.condition(facet);
            if condition.is_none_or(Condition::is_dirichlet) {
                self.tied.push(facet);
                for node in space.facet_nodes(facet).map(|node| node as usize) {
                    self.fixed[node] = true;
                    if let Some(Condition(Kind::Dirichlet(value))) = condition {
                        self.given[node] = value
                            .as_constant()
                            .unwrap_or_else(|| value.at(space.node_points()[node]));
                        if !self.given[node].is_finite() {
                            return Err(not_finite(space.node_points()[node]));
                        }
                    }
                }
                continue;
            }
            self.natural.push(facet);
            let sample = sample.move_to_facet(facet);
            for q in 0..sample.count() {
                let (alpha, value) = self.boundary.robin_terms(sample, q).unwrap_or_default();
                if !(alpha + value).is_finite() {
                    return Err(not_finite(sample.point(q)));
                }
                if !alpha.is_zero() && self.tied.last() != Some(&facet) {
                    self.tied.push(facet);
                }
                let miss = problem.media[region]
                    .phase
                    .map(|phase| (alpha - phase * alpha.abs()).abs());
                self.robin_in_phase &=
                    miss.is_some_and(|miss| miss <= 10.0 * ROUNDING * alpha.abs());
            }
        }
        Ok(())
    }

    /// Whether the operator is, region by region, a number times a real positive one.
    pub(crate) fn has_phases(&self) -> bool {
        self.robin_in_phase
            && self
                .problem
                .media
                .iter()
                .all(|medium| medium.phase.is_some())
    }

    /// Whether a Robin term would stay as it is when the `ε` of `region` is scaled.
    pub(crate) fn has_own_robin_term(&self, region: usize) -> bool {
        let is_own = |condition: &Condition<T>| matches!(condition.0, Kind::Robin { .. });
        (self
            .tied
            .iter()
            .filter(|facet| self.problem.mesh().region(facet.cell as usize) == region))
        .any(|&facet| self.boundary.condition(facet).is_some_and(is_own))
    }

    /// The unknowns that regions of different classes share, rising.
    pub(crate) fn shared_nodes<C: Copy + PartialEq>(&self, classes: &[C]) -> Vec<u32> {
        let (space, mesh) = (self.problem.space, self.problem.mesh());
        let class = |facet: Facet| classes[mesh.region(facet.cell as usize)];
        let mut pairs: Vec<(u32, C)> = self
            .border
            .iter()
            .flat_map(|&facet| {
                space
                    .facet_nodes(facet)
                    .map(move |node| (node, class(facet)))
            })
            .collect();
        pairs.sort_unstable_by_key(|pair| pair.0);
        let shared = pairs
            .chunk_by(|a, b| a.0 == b.0)
            .filter(|group| group.iter().any(|pair| pair.1 != group[0].1));
        shared
            .map(|group| group[0].0)
            .filter(|&node| !self.fixed[node as usize])
            .collect()
    }

    /// The unknowns of some regions, with those among the rising nodes `last` at the end.
    pub(crate) fn numbering(
        &self,
        has_region: impl Fn(usize) -> bool,
        last: &[u32],
    ) -> Numbering<'p> {
        let mut roles: Vec<Role> = self
            .fixed
            .iter()
            .map(|&fixed| if fixed { Role::Fixed } else { Role::Free })
            .collect();
        last.iter()
            .for_each(|&node| roles[node as usize] = Role::Last);
        Numbering::new(self.problem.space, has_region, |node| roles[node])
    }

    /// `|ε|` of each region.
    pub(crate) fn magnitudes(&self) -> Vec<Coefficient<f64>> {
        self.problem
            .coefficients
            .iter()
            .map(|coefficient| magnitude(coefficient, self.problem.mesh().dimension()))
            .collect()
    }

    fn natural_facets(&self, numbering: &Numbering<'_>) -> Vec<Facet> {
        self.natural
            .iter()
            .copied()
            .filter(|facet| numbering.cells().binary_search(&facet.cell).is_ok())
            .collect()
    }

    /// The matrix with these coefficients in place of `ε`, and `robin(α)` in place of `α`.
    pub(crate) fn matrix<U: Scalar>(
        &self,
        assembler: &Assembler<'_>,
        coefficients: &[Coefficient<U>],
        robin: impl Fn(T) -> U + Sync,
    ) -> CsMat<U> {
        let mut matrix = stiffness(assembler, coefficients);
        let facets = self.natural_facets(assembler.numbering());
        Assembler::over_facets(assembler.numbering(), &facets).add_to_matrix(
            &mut matrix,
            &self.facet_integration,
            |sample, local| {
                sample.add_mass(
                    |q| robin(self.boundary.robin_terms(sample, q).unwrap_or_default().0),
                    local,
                );
            },
        );
        matrix
    }

    /// The load that the Dirichlet data put on the matrix with these coefficients and `robin(α)`.
    pub(crate) fn lifting(
        &self,
        numbering: &Numbering<'_>,
        coefficients: &[Coefficient<T>],
        robin: impl Fn(T) -> T + Sync,
    ) -> Vec<T> {
        let mut vector = bytemuck::zeroed_vec(numbering.count());
        add_lifting(&mut vector, numbering, coefficients, &self.given);
        self.add_boundary_load(&mut vector, numbering, |sample, q, (alpha, _)| {
            -robin(alpha) * sample.value_of(q, &self.given)
        });
        vector
    }

    fn add_boundary_load(
        &self,
        vector: &mut [T],
        numbering: &Numbering<'_>,
        density: impl Fn(&Sample<'_>, usize, (T, T)) -> T + Sync,
    ) {
        let facets = self.natural_facets(numbering);
        Assembler::over_facets(numbering, &facets).add_to_vector(
            vector,
            &self.facet_integration,
            |sample, local| {
                sample.add_load(
                    |q| {
                        density(
                            sample,
                            q,
                            self.boundary.robin_terms(sample, q).unwrap_or_default(),
                        )
                    },
                    local,
                );
            },
        );
    }

    /// The right-hand side, in the columns [`UNSCALED`] and [`SCALED`].
    pub(crate) fn load(&self, assembler: &Assembler<'_>) -> Result<Array2<T>, ControlError> {
        let (problem, numbering) = (self.problem, assembler.numbering());
        let mut present = vec![false; problem.sources.len()];
        numbering
            .cells()
            .iter()
            .for_each(|&cell| present[problem.mesh().region(cell as usize)] = true);
        let sources: Vec<Field<T>> = problem
            .sources
            .iter()
            .zip(present)
            .map(|(source, present)| {
                if present {
                    source.clone()
                } else {
                    Field::constant(T::zero())
                }
            })
            .collect();
        let mut columns = [
            load(assembler, &sources).map_err(|error| {
                ControlError::assembling(problem.mesh(), Quantity::Source, error)
            })?,
            self.lifting(numbering, &problem.coefficients, |alpha| alpha),
        ];
        for (column, vector) in columns.iter_mut().enumerate() {
            self.add_boundary_load(vector, numbering, |sample, _, (_, value)| {
                let follows = sample
                    .facet()
                    .and_then(|facet| self.boundary.condition(facet))
                    .is_some_and(Condition::follows_epsilon);
                if follows == (column == SCALED) {
                    value
                } else {
                    T::zero()
                }
            });
        }
        self.floating
            .iter()
            .for_each(|component| component.balance(&mut columns[UNSCALED], numbering));
        Ok(Array2::from_shape_fn(
            (numbering.count(), 2),
            |(row, column)| columns[column][row],
        ))
    }
}
