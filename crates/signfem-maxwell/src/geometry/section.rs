//! The meridian as a caller sees it.

use signfem_mesh::Mesh;

use super::meridian::Meridian;

/// A mesh of the half-plane beside the axis. Its x is the radius, and its y the height along the axis.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Section {
    /// Its regions are the body's, and then the stack's slabs from the bottom up.
    pub mesh: Mesh,
    /// For each cell, whether it belongs to the absorber.
    pub absorbs: Vec<bool>,
}

impl Meridian {
    pub fn section(&self) -> Section {
        let slabs = (0..self.materials - self.regions).map(|slab| format!("slab {slab}"));
        let names = (self.mesh.region_names()[1..=self.regions].iter().cloned()).chain(slabs);
        let materials = self.zones.iter().map(|zone| zone.material as u32);
        Section {
            mesh: (self.mesh.clone().without_facet_groups())
                .with_regions(names.collect(), materials.collect())
                .expect("each cell has a material"),
            absorbs: (0..self.zones.len())
                .map(|cell| self.absorbs(cell))
                .collect(),
        }
    }
}
