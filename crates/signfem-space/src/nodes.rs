//! Numbers the nodes of a mesh, so that cells which share a vertex, edge or face share its nodes.

use signfem_mesh::Mesh;

use crate::element::Element;

const NONE: u32 = u32::MAX;

/// An edge or face, by its vertices after the smallest, with the first of its nodes.
struct Entity {
    others: [u32; 2],
    first_node: u32,
    /// The next entity with the same smallest vertex.
    next: u32,
}

/// The nodes of each cell, and their count. Nodes are numbered as the cells first meet them, so that
/// the numbering is as local as the cells' order.
pub(crate) fn number_nodes(mesh: &Mesh, element: &Element) -> (Vec<u32>, usize) {
    let corners = mesh.dimension() + 1;
    // The nodes inside an entity with `size` vertices, as the multi-indices of its sorted vertices.
    let inside: Vec<Vec<[u8; 4]>> = (0..=corners)
        .map(|size| {
            element
                .nodes()
                .iter()
                .copied()
                .filter(|node| (0..4).all(|i| (node[i] > 0) == (i < size)))
                .collect()
        })
        .collect();
    let mut vertex_nodes = vec![NONE; mesh.vertex_count()];
    let mut heads = vec![NONE; mesh.vertex_count()];
    let mut entities: Vec<Entity> = Vec::new();
    let mut nodes = Vec::with_capacity(mesh.cell_count() * element.nodes().len());
    let mut count = 0;
    let mut reserve = |length: usize| {
        count += length;
        (count - length) as u32
    };
    for cell in 0..mesh.cell_count() {
        let vertices = mesh.cell(cell);
        let mut rising = [0, 1, 2, 3];
        rising[..corners].sort_unstable_by_key(|&corner| vertices[corner]);
        for node in element.nodes() {
            let (mut support, mut index, mut size) = ([NONE; 4], [0; 4], 0);
            for &corner in rising[..corners].iter().filter(|&&corner| node[corner] > 0) {
                (support[size], index[size]) = (vertices[corner], node[corner]);
                size += 1;
            }
            let smallest = support[0] as usize;
            nodes.push(if size == corners {
                reserve(1)
            } else if size == 1 {
                if vertex_nodes[smallest] == NONE {
                    vertex_nodes[smallest] = reserve(1);
                }
                vertex_nodes[smallest]
            } else {
                let others = [support[1], support[2]];
                let mut found = heads[smallest];
                while found != NONE && entities[found as usize].others != others {
                    found = entities[found as usize].next;
                }
                if found == NONE {
                    found = entities.len() as u32;
                    entities.push(Entity {
                        others,
                        first_node: reserve(inside[size].len()),
                        next: heads[smallest],
                    });
                    heads[smallest] = found;
                }
                entities[found as usize].first_node
                    + inside[size]
                        .iter()
                        .take_while(|&&other| other != index)
                        .count() as u32
            });
        }
    }
    (nodes, count)
}
