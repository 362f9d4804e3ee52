//! What all solves on one mesh share.

use super::harmonic::Harmonic;
use super::options::options;
use super::surface::Surface;
use crate::setup::cloud::Cloud;
use crate::setup::coordinates::in_mesh;
use crate::setup::domain::Domain;
use crate::setup::open_domain::OpenDomain;
use signfem_control::Options;
use signfem_mesh::Facet;
use signfem_problem::{Problem, ProblemError};
use signfem_space::Space;
use std::sync::OnceLock;

pub(crate) struct Discrete<'m> {
    pub(crate) domain: &'m Domain,
    /// One for each harmonic.
    pub(crate) spaces: Vec<Space<'m>>,
    pub(crate) options: Options,
    /// The boundary that stands for infinity.
    pub(crate) open: Option<OpenDomain>,
    /// The emitter's region, if it lies in the mesh.
    pub(crate) home: Option<usize>,
    /// How the particle is spread, where retardation can be judged.
    pub(crate) cloud: Option<Cloud>,
    /// The regions that must be transparent: the host of a wave, and that of an emitter with its own region.
    pub(crate) clear: Vec<usize>,
    pub(crate) surface: Option<Surface>,
    borders: OnceLock<Vec<usize>>,
}

impl<'m> Discrete<'m> {
    pub(crate) fn new(
        problem: &Problem,
        domain: &'m Domain,
        harmonics: &[Harmonic],
    ) -> Result<Self, ProblemError> {
        let mesh = &domain.mesh;
        let located = (problem.emitter.as_ref())
            .and_then(|emitter| mesh.locate(in_mesh(mesh, emitter.position)));
        let spaces = harmonics
            .iter()
            .map(|harmonic| harmonic.space(&domain.degree, mesh));
        let spaces: Vec<_> = spaces.collect::<Result<_, _>>()?;
        let (open, home) = (
            problem.is_open().then(|| OpenDomain::of(problem, mesh)),
            located.map(|(cell, _)| mesh.region(cell)),
        );
        let is_judged = |open: &&OpenDomain| {
            open.reach > 0.0 && problem.wavelength.is_some() && problem.wave.is_none()
        };
        let hosts = (open.iter().filter(|_| problem.field.is_none())).flat_map(|open| &open.hosts);
        Ok(Self {
            cloud: (open.as_ref().filter(is_judged)).map(|open| {
                Cloud::of(mesh, |region| {
                    !open.hosts.contains(&region) && !open.below.contains(&region)
                })
            }),
            clear: hosts.copied().chain(home).collect(),
            domain,
            options: options(problem, mesh)?,
            surface: (spaces.first()).map_or(Ok(None), |space| Surface::of(problem, space))?,
            spaces,
            open,
            home,
            borders: OnceLock::new(),
        })
    }

    /// The cells with a vertex on their region's border, but for a substrate's.
    pub(crate) fn border_cells(&self) -> &[usize] {
        self.borders.get_or_init(|| {
            let mesh = &self.domain.mesh;
            let below = self.open.as_ref().map_or(&[][..], |open| &open.below);
            let region = |facet: Facet| mesh.region(facet.cell as usize);
            let mut is_between = vec![false; mesh.vertex_count()];
            (0..mesh.cell_count())
                .flat_map(|cell| mesh.cell_facets(cell))
                .filter(|&facet| {
                    mesh.neighbour(facet)
                        .is_none_or(|other| region(other) != region(facet))
                        && !mesh.is_on_axis(facet)
                })
                .flat_map(|facet| mesh.facet_vertices(facet))
                .for_each(|vertex| is_between[vertex as usize] = true);
            let is_candidate = |&cell: &usize| {
                !below.contains(&mesh.region(cell))
                    && mesh
                        .cell(cell)
                        .iter()
                        .any(|&vertex| is_between[vertex as usize])
            };
            (0..mesh.cell_count()).filter(is_candidate).collect()
        })
    }
}
