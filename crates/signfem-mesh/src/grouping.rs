//! Putting a mesh's facets into groups.

use crate::topology::facet_key;
use crate::{Facet, FacetGroup, Mesh};

impl Mesh {
    /// The named sets of facets.
    pub fn facet_groups(&self) -> &[FacetGroup] {
        &self.facet_groups
    }

    /// Adds facets, each given by `dimension` vertices in any order, to the group of this name.
    ///
    /// Tuples that are no facet of the mesh are dropped.
    #[must_use]
    pub fn with_facet_group(self, name: impl Into<String>, facets: &[u32]) -> Mesh {
        self.with_facet_groups([(name.into(), facets)])
    }

    /// The same mesh with no group of facets.
    #[must_use]
    pub fn without_facet_groups(mut self) -> Mesh {
        self.facet_groups.clear();
        self
    }

    /// Like [`Mesh::with_facet_group`] for each name and list, in a single pass over the cells.
    #[must_use]
    pub fn with_facet_groups<'a>(
        mut self,
        groups: impl IntoIterator<Item = (String, &'a [u32])>,
    ) -> Mesh {
        let mut listed = vec![false; self.vertex_count()];
        let mut keys = Vec::new();
        let mut found = Vec::new();
        for (name, facets) in groups {
            for facet in facets.chunks_exact(self.dimension) {
                if facet.iter().all(|&vertex| (vertex as usize) < listed.len()) {
                    facet
                        .iter()
                        .for_each(|&vertex| listed[vertex as usize] = true);
                    keys.push((facet_key(facet, 3).0, found.len()));
                }
            }
            found.push((name, Vec::new()));
        }
        keys.sort_unstable();
        let is_near =
            |cell: &[u32]| cell.iter().filter(|&&v| listed[v as usize]).count() >= self.dimension;
        let near = (0..self.cell_count()).filter(|&cell| is_near(self.cell(cell)));
        for facet in near.flat_map(|cell| self.cell_facets(cell)) {
            let (key, _) = facet_key(self.cell(facet.cell as usize), facet.local as usize);
            let from = &keys[keys.partition_point(|entry| entry.0 < key)..];
            for &(_, group) in from.iter().take_while(|entry| entry.0 == key) {
                found[group].1.push(facet);
            }
        }
        for (name, facets) in found {
            self.extend_group(name, facets);
        }
        self
    }

    /// Adds facets, seen from either side, to a group that need not exist yet.
    pub(crate) fn extend_group(&mut self, name: String, mut facets: Vec<Facet>) {
        for facet in &mut facets {
            *facet = self
                .neighbour(*facet)
                .map_or(*facet, |other| other.min(*facet));
        }
        let known = self
            .facet_groups
            .iter()
            .position(|group| group.name == name);
        let index = known.unwrap_or_else(|| {
            self.facet_groups.push(FacetGroup {
                name,
                facets: Vec::new(),
            });
            self.facet_groups.len() - 1
        });
        let group = &mut self.facet_groups[index].facets;
        group.append(&mut facets);
        group.sort_unstable();
        group.dedup();
    }
}
