//! What to do about contacts: join regions whose facets coincide, keep slits, and refuse the rest.

use std::collections::{HashMap, HashSet};

use signfem_mesh::{Facet, Mesh};

use super::classes::Classes;
use super::contacts::{Contacts, beyond};
use crate::membership::sorted;
use crate::{Cause, Repair};

impl Contacts {
    /// The vertex that replaces each vertex, if different regions have coincident facets.
    /// Where the cells `are_loose`, those of one region count too.
    pub fn merger(&self, mesh: &Mesh, are_loose: bool) -> Option<(Vec<u32>, Repair)> {
        let (mut places, twins) = self.twins(mesh);
        let regions = |pair: &[Facet; 2]| pair.map(|facet| mesh.region(facet.cell as usize));
        let mut seams = twins
            .iter()
            .filter(|pair| are_loose || regions(pair)[0] != regions(pair)[1])
            .peekable();
        let regions = regions(seams.peek()?).map(|region| mesh.region_names()[region].clone());
        let mut merged = Classes::new(mesh.vertex_count());
        for &[first, second] in seams {
            for a in mesh.facet_vertices(first) {
                let partners = mesh
                    .facet_vertices(second)
                    .filter(|&b| places.find(a) == places.find(b));
                partners.for_each(|b| merged.unite(a, b));
            }
        }
        let vertices = 0..mesh.vertex_count() as u32;
        let targets: Vec<u32> = vertices.clone().map(|vertex| merged.find(vertex)).collect();
        let nodes = vertices
            .filter(|&vertex| targets[vertex as usize] != vertex)
            .count();
        Some((targets, Repair::Merged { nodes, regions }))
    }

    /// Refuses the contacts that merging has left, with a cell to blame, unless they are slits.
    pub fn judge(&self, mesh: &Mesh) -> Result<Option<Repair>, (usize, Cause)> {
        let dimension = mesh.dimension();
        let name = |cell: usize| mesh.region_names()[mesh.region(cell)].clone();
        let across_gaps = self
            .boundary
            .iter()
            .filter_map(|&facet| Some((facet, self.across_gap(mesh, facet)?)));
        for (facet, other) in self.covered.iter().copied().chain(across_gaps) {
            let (cell, point) = (facet.cell as usize, beyond(mesh, facet));
            if mesh.region(cell) != mesh.region(other) {
                let regions = [name(cell), name(other)];
                return Err((
                    cell,
                    Cause::Unmatched {
                        regions,
                        point,
                        dimension,
                    },
                ));
            }
            if !mesh
                .cell(other)
                .iter()
                .any(|&vertex| self.on_boundary[vertex as usize])
            {
                let region = name(cell);
                return Err((
                    cell,
                    Cause::Overlap {
                        region,
                        point,
                        dimension,
                    },
                ));
            }
        }
        Ok(self.doubtful_slit(mesh).map(|facet| Repair::Slit {
            region: name(facet.cell as usize),
            point: beyond(mesh, facet),
            dimension,
        }))
    }

    /// A cell of another region, if all the vertices of a facet touch other regions. Two polygons
    /// inscribed in one curve can meet like that, with a gap beyond each facet.
    fn across_gap(&self, mesh: &Mesh, facet: Facet) -> Option<usize> {
        let foreign = |vertex: u32| {
            let from = &self.touching[self.touching.partition_point(|entry| entry.0 < vertex)..];
            let mut cells = from
                .iter()
                .take_while(|entry| entry.0 == vertex)
                .map(|entry| entry.1);
            cells.find(|&cell| mesh.region(cell) != mesh.region(facet.cell as usize))
        };
        mesh.facet_vertices(facet)
            .map(foreign)
            .reduce(Option::and)?
    }

    /// A facet of a slit whose two sides have different nodes, or that cuts its region in two.
    fn doubtful_slit(&self, mesh: &Mesh) -> Option<Facet> {
        let (_, twins) = self.twins(mesh);
        let matched: HashSet<Facet> = twins.iter().flatten().copied().collect();
        let unmatched = self
            .covered
            .iter()
            .find(|(facet, _)| !matched.contains(facet));
        if unmatched.is_some() || twins.is_empty() {
            return unmatched.map(|&(facet, _)| facet);
        }
        let mut pieces = Classes::new(mesh.cell_count());
        for facet in (0..mesh.cell_count()).flat_map(|cell| mesh.cell_facets(cell)) {
            let same_region = |other: &Facet| {
                mesh.region(other.cell as usize) == mesh.region(facet.cell as usize)
            };
            if let Some(other) = mesh.neighbour(facet).filter(same_region) {
                pieces.unite(facet.cell, other.cell);
            }
        }
        let cut = twins
            .iter()
            .find(|[a, b]| pieces.find(a.cell) != pieces.find(b.cell));
        cut.map(|pair| pair[0])
    }

    /// The vertices classed by their place, and the pairs of boundary facets at one place.
    fn twins(&self, mesh: &Mesh) -> (Classes, Vec<[Facet; 2]>) {
        if self.coincident.is_empty() {
            return (Classes::new(0), Vec::new());
        }
        let mut places = Classes::new(mesh.vertex_count());
        self.coincident
            .iter()
            .for_each(|&[a, b]| places.unite(a, b));
        let mut firsts = HashMap::new();
        let twin = |&facet: &Facet| {
            let key = sorted(mesh.facet_vertices(facet).map(|vertex| places.find(vertex)));
            let first = *firsts.entry(key).or_insert(facet);
            (first != facet).then_some([first, facet])
        };
        let twins = self.boundary.iter().filter_map(twin).collect();
        (places, twins)
    }
}
