//! A problem's unknowns: which nodes are given, joined or inside a corner element, and what lies beyond the boundary.

use std::sync::Arc;

use ndarray::{Array2, Axis};
use rayon::prelude::*;
use signfem_assembly::{Assembler, Integration};
use signfem_mesh::Facet;
use signfem_space::{Numbering, Role, Scalar};

use super::applied::Applied;
use super::blocks::{as_column, unknown_rows};
use super::boundary::Boundary;
use super::exterior::Exterior;
use super::floating::{Floating, loose_components};
use super::radiation::{Circle, Radiation};
use crate::corner::{CornerElement, patched_cells};
use crate::error::{ControlError, Flaw, Quantity};
use crate::problem::{Condition, Kind, NO_LATTICE, Problem, ROUNDING, Reaction, Surroundings};
use crate::warning::Warning;

pub(crate) struct Discrete<'p, T> {
    pub(crate) problem: &'p Problem<'p, T>,
    pub(crate) boundary: Boundary<'p, T>,
    /// The facets on the boundary, and from both sides those between regions.
    pub(crate) border: Vec<Facet>,
    /// The facets with a Neumann or Robin condition.
    pub(super) natural: Vec<Facet>,
    /// The facets that hold `u` in place: by a Dirichlet condition, a Robin one with some `α`, or infinity.
    pub(crate) tied: Vec<Facet>,
    /// Whether each `α` is a positive multiple of the `ε` beside it.
    pub(crate) robin_in_phase: bool,
    pub(crate) fixed: Vec<bool>,
    /// The Dirichlet data at the fixed nodes, and zero elsewhere.
    pub(crate) given: Vec<T>,
    pub(crate) floating: Vec<Floating<T>>,
    /// The infinite elements of an open domain.
    pub(crate) exterior: Option<Exterior<'p>>,
    /// The condition on the boundary, in a wave.
    pub(crate) radiation: Option<Radiation>,
    pub(crate) corners: Vec<Arc<CornerElement>>,
    /// Whether each cell lies in one of those; empty if there are none.
    pub(crate) is_patched: Vec<bool>,
    /// On a periodic mesh, the nodes that take the unknown of another, each with that one; rising.
    /// They count as fixed, and their given value is added to that unknown.
    pub(crate) images: Vec<[u32; 2]>,
    pub(super) facet_integration: Integration<'p>,
}

impl<'p, T: Scalar> Discrete<'p, T> {
    pub(crate) fn new(problem: &'p Problem<'p, T>) -> Result<Self, ControlError> {
        Self::with_corners(problem, Vec::new())
    }

    /// The same with those `corners`, if they are known from a problem that differs only in its data.
    pub(crate) fn with_corners(
        problem: &'p Problem<'p, T>,
        corners: Vec<Arc<CornerElement>>,
    ) -> Result<Self, ControlError> {
        let (space, mesh) = (problem.space, problem.mesh());
        let boundary = Boundary::new(problem);
        let walls = boundary.given.iter().map(|entry| entry.0);
        let stated = walls.chain(problem.surroundings.open_facets().iter().copied());
        if let Some(facet) = stated
            .filter(|&facet| mesh.neighbour(facet).is_some())
            .min()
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
            exterior: None,
            radiation: None,
            corners,
            is_patched: Vec::new(),
            images: space.periodic_nodes(),
            facet_integration: Integration::new(space, 2 * space.degree() + 2),
        };
        if let Surroundings::Wave(wave) = problem.surroundings {
            let circle = Circle::new(problem, &discrete.border)?;
            discrete.radiation = Some(Radiation::new(problem, wave, circle.into())?);
        } else {
            discrete.read_conditions()?;
        }
        discrete.join_faces()?;
        discrete.exterior = Applied::of(problem, &discrete.border)?
            .map(|applied| Exterior::new(problem, applied, &discrete.border));
        if problem.reaction != Reaction::None && !problem.surroundings.allows_reaction() {
            return Err(ControlError::Unsupported(
                "a reaction cannot be used with an applied field, an emitter or a lattice",
            ));
        }
        let mut loose = if discrete.natural.is_empty() && !mesh.is_periodic() {
            Vec::new()
        } else {
            loose_components(mesh, &discrete.tied, |_| true)
        };
        let reacts = |&cell: &u32| {
            let region = mesh.region(cell as usize);
            problem.has_reaction(region)
                && !problem.reactions[region]
                    .at(mesh.centroid(cell as usize))
                    .is_zero()
        };
        loose.retain(|cells| !cells.iter().any(reacts));
        let load = (!loose.is_empty())
            .then(|| discrete.load(&Assembler::new(&Numbering::all(space))))
            .transpose()?;
        discrete.place_corners()?;
        if let Some(load) = load {
            let is_free = |node: u32| !discrete.fixed[node as usize];
            discrete.floating = Floating::find(
                space,
                loose,
                load.sum_axis(Axis(1)),
                &problem.media,
                is_free,
            )?;
            discrete
                .floating
                .iter()
                .for_each(|component| discrete.fixed[component.pin()] = true);
        }
        Ok(discrete)
    }

    /// An image's value is its original's, less the mean field times the step between them.
    fn join_faces(&mut self) -> Result<(), ControlError> {
        let problem = self.problem;
        let has_data = !self.tied.is_empty() || problem.has_sources();
        let mean_field = match problem.surroundings {
            Surroundings::Lattice { .. } if has_data || !problem.mesh().is_periodic() => {
                return Err(NO_LATTICE);
            }
            Surroundings::Lattice { axis } => Some(axis),
            _ => None,
        };
        for [image, original] in self
            .images
            .iter()
            .map(|pair| pair.map(|node| node as usize))
        {
            let points = problem.space.node_points();
            let step = mean_field.map_or(0.0, |axis| points[image][axis] - points[original][axis]);
            if self.fixed[image] && !self.fixed[original] {
                (self.fixed[original], self.given[original]) = (true, self.given[image]);
            }
            (self.fixed[image], self.given[image]) = (true, self.given[original] - T::real(step));
        }
        Ok(())
    }

    fn place_corners(&mut self) -> Result<(), ControlError> {
        let is_given = |node: u32| self.fixed[self.original(node) as usize];
        let element = |patch| {
            CornerElement::new(self.problem, patch, &is_given, &|node| self.original(node))
                .map(Arc::new)
        };
        if self.corners.is_empty() {
            self.corners = self
                .problem
                .patches
                .par_iter()
                .map(element)
                .collect::<Result<_, _>>()?;
        }
        self.is_patched = patched_cells(self.problem.mesh(), self.corners.iter().map(Arc::as_ref));
        let cells = self.corners.iter().flat_map(|corner| &corner.cells);
        let in_patch = |facet: &Facet| !self.is_ordinary(facet.cell as usize);
        let on_circle = |corner: &Arc<CornerElement>| {
            self.radiation.is_some()
                && corner
                    .arms
                    .iter()
                    .any(|&arm| self.problem.mesh().neighbour(arm).is_none())
        };
        if self.corners.iter().any(on_circle)
            || cells.count() != self.is_patched.iter().filter(|&&is| is).count()
            || self
                .applied()
                .is_some_and(|applied| applied.facets.iter().any(in_patch))
        {
            return Err(ControlError::Unsupported(
                "the patches of corner elements cannot overlap, or touch the open boundary",
            ));
        }
        (self.corners.iter().flat_map(|corner| corner.inner_nodes()))
            .for_each(|node| self.fixed[node as usize] = true);
        Ok(())
    }

    /// The node whose unknown `node` takes.
    pub(crate) fn original(&self, node: u32) -> u32 {
        (self.images.binary_search_by_key(&node, |pair| pair[0]))
            .map_or(node, |index| self.images[index][1])
    }

    pub(crate) fn has_unknown(&self, node: u32) -> bool {
        !self.fixed[self.original(node) as usize]
    }

    /// Whether a cell is an element of its own, and not a part of a corner's.
    pub(crate) fn is_ordinary(&self, cell: usize) -> bool {
        self.is_patched.get(cell) != Some(&true)
    }

    fn read_conditions(&mut self) -> Result<(), ControlError> {
        let (problem, space, mesh) = (self.problem, self.problem.space, self.problem.mesh());
        let mut sample = self.facet_integration.sample();
        for &facet in self
            .border
            .iter()
            .filter(|&&facet| space.across(facet).is_none())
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
            if problem.surroundings.is_open_at(facet) {
                self.tied.push(facet);
                continue;
            }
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

    /// The nodes of the space without a Dirichlet condition.
    pub(crate) fn unknowns(&self) -> usize {
        self.fixed.iter().filter(|&&fixed| !fixed).count() + self.floating.len()
    }

    /// The given values, then a zero for each further node of the infinite elements.
    pub(crate) fn blank_values(&self) -> Vec<T> {
        let further = self
            .exterior
            .as_ref()
            .map_or(0, |exterior| exterior.owners.len());
        [&self.given[..], &vec![T::zero(); further]].concat()
    }

    /// Those that need no solve.
    pub(crate) fn warnings(&self) -> impl Iterator<Item = Warning> {
        let imbalance = self.floating.iter().find_map(Floating::warning);
        (imbalance.into_iter()).chain(self.exterior.as_ref().and_then(Exterior::warning))
    }

    /// A bound on the part of the energy that the infinite elements miss.
    pub(crate) fn truncation(&self) -> f64 {
        self.exterior.as_ref().map_or(0.0, Exterior::truncation)
    }

    pub(crate) fn applied(&self) -> Option<&Applied> {
        self.exterior.as_ref().map(|exterior| &exterior.applied)
    }

    pub(crate) fn is_substrate(&self, region: usize) -> bool {
        self.applied()
            .is_some_and(|applied| applied.background.is_substrate(region))
    }

    /// The applied potential as a column on the unknowns; zero if there is none.
    pub(crate) fn applied_potential(&self, numbering: &Numbering<'_>) -> Array2<f64> {
        let potential = self.applied().map_or(&[][..], |applied| &applied.potential);
        unknown_rows(numbering, &as_column(potential))
    }

    /// The pairs of regions that share a facet, each once.
    pub(crate) fn neighbours(&self) -> Vec<[usize; 2]> {
        let mesh = self.problem.mesh();
        let pair = |&facet: &Facet| {
            Some(
                [facet, self.problem.space.across(facet)?]
                    .map(|facet| mesh.region(facet.cell as usize)),
            )
        };
        let pairs: std::collections::BTreeSet<_> = self
            .border
            .iter()
            .filter_map(pair)
            .filter(|[a, b]| a < b)
            .collect();
        pairs.into_iter().collect()
    }

    /// Whether it has more than diffusion within cells: corner elements, periodic faces or a reaction.
    pub(crate) fn has_further_terms(&self) -> bool {
        !(self.corners.is_empty()
            && self.images.is_empty()
            && self.problem.reaction == Reaction::None)
    }

    /// Whether the operator is, region by region, a number times a real positive one on that region's own nodes.
    pub(crate) fn has_phases(&self) -> bool {
        !self.has_further_terms() && self.has_diffusion_phases()
    }

    /// The same of its diffusion, with Robin's conditions.
    pub(crate) fn has_diffusion_phases(&self) -> bool {
        self.robin_in_phase
            && self
                .problem
                .media
                .iter()
                .all(|medium| medium.phase.is_some())
    }

    /// Whether a Robin term would stay as it is when the `ε` of `region` is scaled.
    pub(crate) fn has_own_robin_term(&self, region: usize) -> bool {
        let is_robin = |condition: &Condition<T>| matches!(condition.0, Kind::Robin { .. });
        (self
            .tied
            .iter()
            .filter(|facet| self.problem.mesh().region(facet.cell as usize) == region))
        .any(|&facet| self.boundary.condition(facet).is_some_and(is_robin))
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
                    .map(move |node| (self.original(node), class(facet)))
            })
            .collect();
        pairs.sort_unstable_by_key(|pair| pair.0);
        let shared = pairs
            .chunk_by(|a, b| a.0 == b.0)
            .filter(|group| group.iter().any(|pair| pair.1 != group[0].1));
        let mut nodes: Vec<u32> = shared
            .map(|group| group[0].0)
            .filter(|&node| !self.fixed[node as usize])
            .collect();
        if let Some(exterior) = &self.exterior {
            let further: Vec<u32> = nodes
                .iter()
                .flat_map(|&node| exterior.further(node))
                .collect();
            nodes.extend(further);
        }
        nodes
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
            .filter(|&&node| (node as usize) < self.fixed.len())
            .for_each(|&node| roles[node as usize] = Role::Last);
        let owners = self
            .exterior
            .as_ref()
            .map_or(&[][..], |exterior| &exterior.owners);
        Numbering::enriched(self.problem.space, has_region, |node| roles[node], owners)
            .joined(&self.images)
            .on_cells(|cell| self.is_ordinary(cell))
    }
}
