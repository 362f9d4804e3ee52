//! Named sets of facets.

use crate::Facet;

/// A named set of facets, on the boundary or inside. Groups may overlap.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct FacetGroup {
    pub(crate) name: String,
    pub(crate) facets: Vec<Facet>,
}

impl FacetGroup {
    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its facets in ascending order. An interior one appears once, from its lower-numbered cell.
    pub fn facets(&self) -> &[Facet] {
        &self.facets
    }
}
