//! The vertices of a set of facets.

use signfem_mesh::{Facet, Mesh};

/// Whether each vertex of the mesh lies on one of `facets`, or on a periodic image of one.
pub(crate) fn vertices_on(mesh: &Mesh, facets: &[Facet]) -> Vec<bool> {
    let mut is_on = vec![false; mesh.vertex_count()];
    for vertex in facets.iter().flat_map(|&facet| mesh.facet_vertices(facet)) {
        is_on[vertex as usize] = true;
    }
    let firsts = mesh.periodic_images();
    (firsts.iter().enumerate()).for_each(|(vertex, &first)| is_on[first] |= is_on[vertex]);
    (firsts.iter().enumerate()).for_each(|(vertex, &first)| is_on[vertex] = is_on[first]);
    is_on
}
