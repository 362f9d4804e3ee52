//! The size of a mesh, and the report of `mesh`.

use super::Timings;
use crate::outputs::Tree;
use serde::{Serialize, Serializer};
use signfem_mesh::Mesh;

/// The size of a mesh.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct MeshSize {
    /// 2 or 3.
    pub dimension: usize,
    /// Whether the cells are the triangles of a meridian, which solids of revolution are solved on.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub revolved: bool,
    /// The number of vertices.
    pub vertices: usize,
    /// The number of cells.
    pub cells: usize,
    /// The h of `lambda`.
    pub longest_edge: f64,
    /// The regions; in JSON, by name.
    #[serde(serialize_with = "by_name")]
    pub regions: Vec<RegionSize>,
}

impl MeshSize {
    pub(crate) fn of(mesh: &Mesh) -> Self {
        let (measures, longest_edge) =
            rayon::join(|| mesh.region_measures(), || mesh.longest_edge());
        let mut regions: Vec<_> = (mesh.region_names().iter().zip(measures))
            .map(|(name, measure)| RegionSize {
                name: name.clone(),
                cells: 0,
                measure,
                outputs: Tree::default(),
            })
            .collect();
        (0..mesh.cell_count()).for_each(|cell| regions[mesh.region(cell)].cells += 1);
        Self {
            dimension: mesh.space_dimension(),
            revolved: mesh.is_revolved(),
            vertices: mesh.vertex_count(),
            cells: mesh.cell_count(),
            longest_edge,
            regions,
        }
    }
}

/// The size of a region.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RegionSize {
    /// Its name.
    #[serde(skip)]
    pub name: String,
    /// The number of its cells.
    pub cells: usize,
    /// Its area or volume.
    pub measure: f64,
    /// Those of a solve that stand under it.
    #[serde(flatten)]
    pub(super) outputs: Tree,
}

fn by_name<S: Serializer>(regions: &[RegionSize], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(regions.iter().map(|region| (&region.name, region)))
}

/// The report of `mesh`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Description {
    /// The counts.
    #[serde(flatten)]
    pub mesh: MeshSize,
    /// The smallest angle, in degrees.
    pub min_angle: f64,
    /// Whether some cells are curved.
    pub curved: bool,
    /// The names that a boundary condition can select.
    pub facet_groups: Vec<String>,
    /// The time taken.
    pub timings: Timings,
}
