//! The order of the nodes in VTK's Lagrange triangles and tetrahedra.
//!
//! Corners come first, then the insides of the edges, of the faces and of the cell. The nodes inside
//! a face or cell form a smaller simplex, which is ordered in the same way.

const EDGES: [[usize; 2]; 6] = [[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]];
const FACES: [[usize; 3]; 4] = [[0, 1, 3], [2, 3, 1], [0, 3, 2], [0, 2, 1]];

/// The barycentric multi-indices of a cell's nodes, in VTK's order.
pub(crate) fn multi_indices(dimension: usize, degree: usize) -> Vec<[u8; 4]> {
    let mut nodes = Vec::new();
    simplex(
        &[0, 1, 2, 3][..=dimension],
        degree as u8,
        [0; 4],
        &mut nodes,
    );
    nodes
}

/// Lists the simplex with these corners, every multi-index raised by `base`.
fn simplex(corners: &[usize], degree: u8, base: [u8; 4], nodes: &mut Vec<[u8; 4]>) {
    if degree == 0 {
        return nodes.push(base);
    }
    let raised = |mut node: [u8; 4], corner: usize, by: u8| {
        node[corner] += by;
        node
    };
    nodes.extend(corners.iter().map(|&corner| raised(base, corner, degree)));
    for &[from, to] in &EDGES[..corners.len() * (corners.len() - 1) / 2] {
        let node = |step| {
            raised(
                raised(base, corners[from], degree - step),
                corners[to],
                step,
            )
        };
        nodes.extend((1..degree).map(node));
    }
    let mut inside = |corners: &[usize]| {
        if let Some(degree) = degree.checked_sub(corners.len() as u8) {
            let base = corners
                .iter()
                .fold(base, |node, &corner| raised(node, corner, 1));
            simplex(corners, degree, base, nodes);
        }
    };
    if corners.len() == 4 {
        FACES.iter().for_each(|face| inside(face));
    }
    inside(corners);
}
