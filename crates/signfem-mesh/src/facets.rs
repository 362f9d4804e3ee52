//! A mesh's facets, and the cells across them.

use crate::topology::NO_NEIGHBOUR;
use crate::{Facet, Mesh};

impl Mesh {
    /// The same facet seen from its other cell; `None` on the boundary.
    #[inline]
    pub fn neighbour(&self, facet: Facet) -> Option<Facet> {
        let packed = self.neighbours[facet.slot(self.dimension)];
        (packed != NO_NEIGHBOUR).then(|| Facet::unpack(packed))
    }

    /// The `dimension + 1` facets of a cell.
    #[inline]
    pub fn cell_facets(&self, cell: usize) -> impl Iterator<Item = Facet> + use<> {
        (0..=self.dimension as u8).map(move |local| Facet {
            cell: cell as u32,
            local,
        })
    }

    /// A facet's `dimension` vertices, in the order that they have in its cell.
    #[inline]
    pub fn facet_vertices(&self, facet: Facet) -> impl Iterator<Item = u32> {
        let cell = self.cell(facet.cell as usize);
        (0..self.dimension).map(move |i| cell[i + usize::from(i >= facet.local as usize)])
    }

    /// The facets that have only one cell, in ascending order.
    pub fn boundary_facets(&self) -> Vec<Facet> {
        let width = self.dimension + 1;
        let slots = self.neighbours.iter().enumerate();
        slots
            .filter(|&(_, &packed)| packed == NO_NEIGHBOUR)
            .map(|(slot, _)| Facet {
                cell: (slot / width) as u32,
                local: (slot % width) as u8,
            })
            .collect()
    }
}
