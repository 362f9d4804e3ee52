//! The vertices of a set of facets.

use signfem_mesh::{Facet, Mesh};

/// Whether each vertex of the mesh lies on one of `facets`.
pub(crate) fn vertices_on(mesh: &Mesh, facets: &[Facet]) -> Vec<bool> {
    let mut is_on = vec![false; mesh.vertex_count()];
    for vertex in facets.iter().flat_map(|&facet| mesh.facet_vertices(facet)) {
        is_on[vertex as usize] = true;
    }
    is_on
}
