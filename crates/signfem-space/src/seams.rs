//! Where the faces of a periodic mesh are joined.

use std::collections::BTreeMap;

use signfem_mesh::{Facet, FacetPair};

use crate::space::Space;

impl Space<'_> {
    fn pair(&self, facet: Facet) -> Option<&FacetPair> {
        let index = self.seams.binary_search_by_key(&facet, |seam| seam.0);
        Some(&self.seams[index.ok()?].1)
    }

    /// The same facet seen from its other cell, which on a periodic mesh may lie at the opposite face.
    #[inline]
    pub fn across(&self, facet: Facet) -> Option<Facet> {
        self.mesh().neighbour(facet).or_else(|| {
            let pair = self.pair(facet)?;
            Some(if pair.low == facet {
                pair.high
            } else {
                pair.low
            })
        })
    }

    /// A number for a `vertex` of a facet that is the same from both its cells.
    #[inline]
    pub fn vertex_rank(&self, facet: Facet, vertex: u32) -> u32 {
        let pair = self.pair(facet).filter(|pair| pair.high == facet);
        let both = pair.and_then(|pair| pair.vertices().iter().find(|both| both[1] == vertex));
        both.map_or(vertex, |both| both[0])
    }

    /// On a periodic mesh, the nodes that are images of a lower one, each with the lowest; rising.
    pub fn periodic_nodes(&self) -> Vec<[u32; 2]> {
        fn lowest(parents: &BTreeMap<u32, u32>, node: u32) -> u32 {
            parents
                .get(&node)
                .map_or(node, |&parent| lowest(parents, parent))
        }
        let (places, mut parents) = (self.element().node_points(), BTreeMap::new());
        for (_, pair) in self.seams.iter().filter(|seam| seam.0 == seam.1.low) {
            let [low, high] =
                [pair.low, pair.high].map(|facet| self.cell_nodes(facet.cell as usize));
            for (&place, &node) in places
                .iter()
                .zip(low)
                .filter(|candidate| candidate.0[usize::from(pair.low.local)] == 0.0)
            {
                let image = pair.across(place);
                for (_, &partner) in places.iter().zip(high).filter(|other| *other.0 == image) {
                    let [a, b] = [node, partner].map(|node| lowest(&parents, node));
                    if a != b {
                        parents.insert(a.max(b), a.min(b));
                    }
                }
            }
        }
        parents
            .keys()
            .map(|&node| [node, lowest(&parents, node)])
            .collect()
    }
}
