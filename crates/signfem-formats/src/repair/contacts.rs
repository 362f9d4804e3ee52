//! Where the boundary of a mesh touches the mesh itself.
//!
//! In a sound mesh no boundary vertex lies in a cell other than its own, and just beyond a boundary
//! facet there is nothing. One search over all cells finds the exceptions.

use rayon::prelude::*;
use signfem_mesh::vector::{add_scaled, difference};
use signfem_mesh::{Facet, Mesh, Point};

use super::occupancy::Occupancy;
use super::search::{PointTree, TOLERANCE};

/// How far beyond a facet to look, relative to the height of its cell.
const STEP: f64 = 1e-6;
/// More contacts in one cell tell nothing new, and would make a heap of stacked cells cost its square.
const MOST_IN_A_CELL: usize = 256;

#[derive(Clone, Copy)]
enum Sample {
    Vertex(u32),
    Beyond(Facet),
}

#[derive(Default)]
pub(crate) struct Contacts {
    pub(super) boundary: Vec<Facet>,
    pub(super) on_boundary: Vec<bool>,
    /// Pairs of distinct vertices at one place.
    pub(super) coincident: Vec<[u32; 2]>,
    /// Boundary vertices, ascending, each with a cell that it touches and does not belong to.
    pub(super) touching: Vec<(u32, usize)>,
    /// Boundary facets, each with a cell that lies just beyond it.
    pub(super) covered: Vec<(Facet, usize)>,
}

impl Contacts {
    pub fn find(mesh: &Mesh) -> Self {
        let mut contacts = Self {
            boundary: mesh.boundary_facets(),
            on_boundary: vec![false; mesh.vertex_count()],
            ..Self::default()
        };
        let mut samples = Vec::new();
        for &facet in &contacts.boundary {
            samples.push((beyond(mesh, facet), Sample::Beyond(facet)));
            for vertex in mesh.facet_vertices(facet) {
                if !std::mem::replace(&mut contacts.on_boundary[vertex as usize], true) {
                    samples.push((mesh.vertices()[vertex as usize], Sample::Vertex(vertex)));
                }
            }
        }
        let occupancy = Occupancy::new(mesh, samples.iter().map(|sample| sample.0));
        let tree = PointTree::new(samples);
        let in_cell = |cell: usize| {
            let mut found = Vec::new();
            tree.visit_in_cell(mesh, cell, |sample, lambda| {
                let is_contact = match sample {
                    Sample::Vertex(vertex) => !mesh.cell(cell).contains(&vertex),
                    Sample::Beyond(facet) => {
                        facet.cell as usize != cell && lambda.iter().all(|&lambda| lambda >= -STEP)
                    }
                };
                if is_contact {
                    let corner = lambda
                        .iter()
                        .position(|&lambda| (lambda - 1.0).abs() < TOLERANCE);
                    found.push((sample, cell, corner));
                }
                found.len() < MOST_IN_A_CELL
            });
            found
        };
        let cells = (0..mesh.cell_count()).into_par_iter().with_min_len(4096);
        let cells = cells.filter(|&cell| occupancy.may_touch(mesh.cell(cell)));
        for (sample, cell, corner) in cells.flat_map_iter(in_cell).collect::<Vec<_>>() {
            match sample {
                Sample::Beyond(facet) => contacts.covered.push((facet, cell)),
                Sample::Vertex(vertex) => {
                    contacts.touching.push((vertex, cell));
                    contacts
                        .coincident
                        .extend(corner.map(|corner| [vertex, mesh.cell(cell)[corner]]));
                }
            }
        }
        contacts.touching.sort_unstable();
        contacts
    }
}

/// A point just outside the middle of a facet.
pub(super) fn beyond(mesh: &Mesh, facet: Facet) -> Point {
    let point = |vertex: u32| mesh.vertices()[vertex as usize];
    let apex = point(mesh.cell(facet.cell as usize)[facet.local as usize]);
    let weight = (1.0 + STEP) / mesh.dimension() as f64;
    let edges = mesh
        .facet_vertices(facet)
        .map(|vertex| difference(point(vertex), apex));
    edges.fold(apex, |sum, edge| add_scaled(sum, weight, edge))
}
