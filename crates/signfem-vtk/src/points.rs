//! The points of a grid: the space's nodes, and a copy of each for every further layer that meets there.

use std::collections::HashMap;

use signfem_space::Space;

pub(crate) struct Points {
    /// The layer and the node of each point. Point n is node n, for every node.
    pub sources: Vec<(u32, u32)>,
    /// The points of all cells, each in the order of the space's element.
    pub of_cells: Vec<u32>,
}

impl Points {
    pub fn new(space: &Space, layer: impl Fn(usize) -> usize) -> Self {
        const UNSEEN: u32 = u32::MAX;
        let cells = space.mesh().cell_count();
        let mut sources: Vec<_> = (0..space.node_count() as u32)
            .map(|node| (UNSEEN, node))
            .collect();
        let mut of_cells = Vec::with_capacity(cells * space.element().nodes().len());
        let mut copies = HashMap::new();
        for cell in 0..cells {
            let layer = layer(cell) as u32;
            for &node in space.cell_nodes(cell) {
                let first = &mut sources[node as usize].0;
                if *first == UNSEEN || *first == layer {
                    *first = layer;
                    of_cells.push(node);
                } else {
                    of_cells.push(*copies.entry((layer, node)).or_insert_with(|| {
                        sources.push((layer, node));
                        sources.len() as u32 - 1
                    }));
                }
            }
        }
        Self { sources, of_cells }
    }
}
