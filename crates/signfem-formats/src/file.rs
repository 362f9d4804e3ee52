//! A mesh file that has been read.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use signfem_mesh::Mesh;

use crate::{Format, Group, GroupError, GroupKey, Repair, gmsh};

/// A mesh with the groups of its file and the repairs that it needed.
#[derive(Clone, Debug)]
pub struct MeshFile {
    pub(crate) path: PathBuf,
    pub(crate) format: Format,
    pub(crate) mesh: Mesh,
    pub(crate) cell_groups: Vec<Group>,
    /// For each region of the mesh, its groups.
    pub(crate) region_groups: Vec<Vec<usize>>,
    /// In the order of the mesh's.
    pub(crate) facet_groups: Vec<Group>,
    pub(crate) repairs: Vec<Repair>,
}

impl MeshFile {
    /// The mesh. Its regions are the distinct combinations of groups, with names such as `core + metal`.
    pub fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    /// Gives up the groups and keeps the [mesh](Self::mesh).
    pub fn into_mesh(self) -> Mesh {
        self.mesh
    }

    /// The path that it was read from, or the name that it was given.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The format that the file was in.
    pub fn format(&self) -> Format {
        self.format
    }

    /// What was changed or looks doubtful. Users should be shown each as a warning.
    pub fn repairs(&self) -> &[Repair] {
        &self.repairs
    }

    /// The groups that have cells, by ascending number. They may overlap.
    pub fn cell_groups(&self) -> &[Group] {
        &self.cell_groups
    }

    /// The groups of facets, by ascending number. The mesh holds each under its [label](Group::label).
    pub fn facet_groups(&self) -> &[Group] {
        &self.facet_groups
    }

    /// The names under which the mesh holds the facets of a group: one, unless groups share a name.
    pub fn facet_group_labels(&self, key: &GroupKey) -> Result<Vec<String>, GroupError> {
        let found = key.find(&self.facet_groups);
        if found.is_empty() {
            return Err(GroupError::UnknownFacets {
                path: self.path.clone(),
                key: key.clone(),
                found: self.facet_groups.clone(),
            });
        }
        let label = |index: usize| self.facet_groups[index].label().to_owned();
        Ok(found.into_iter().map(label).collect())
    }

    /// The mesh whose region `i` is the group `keys[i]`, a later one lying on top of earlier ones.
    ///
    /// Every cell must be claimed. A region that later ones cover has no cells.
    pub fn claim(self, keys: &[GroupKey]) -> Result<Mesh, GroupError> {
        let Self {
            path,
            mesh,
            cell_groups: found,
            region_groups,
            ..
        } = self;
        let mut claims = vec![None; found.len()];
        for (index, key) in keys.iter().enumerate() {
            let groups = key.find(&found);
            if groups.is_empty() {
                let key = key.clone();
                return Err(GroupError::Unknown {
                    path,
                    index,
                    key,
                    found,
                });
            }
            groups
                .into_iter()
                .for_each(|group| claims[group] = Some(index as u32));
        }
        let top = |groups: &Vec<usize>| groups.iter().filter_map(|&group| claims[group]).max();
        let owners: Vec<Option<u32>> = region_groups.iter().map(top).collect();
        let regions: Vec<u32> = (0..mesh.cell_count())
            .filter_map(|cell| owners[mesh.region(cell)])
            .collect();
        if regions.len() < mesh.cell_count() {
            let left = region_groups.iter().filter(|groups| top(groups).is_none());
            let left: BTreeSet<usize> = left.flatten().copied().collect();
            let groups = left.into_iter().map(|group| found[group].clone()).collect();
            let cells = mesh.cell_count() - regions.len();
            return Err(GroupError::Unclaimed {
                path,
                cells,
                groups,
                found,
            });
        }
        let names = keys.iter().map(GroupKey::to_string).collect();
        Ok(mesh
            .with_regions(names, regions)
            .expect("each cell has the index of a key"))
    }

    /// Like [`write_msh`](crate::write_msh), but keeps the file's groups with their numbers and overlaps.
    pub fn write_msh(&self, mut writer: impl Write) -> io::Result<()> {
        let groups = [&self.facet_groups[..], &self.cell_groups];
        gmsh::write_groups(&self.mesh, groups, &self.region_groups, &mut writer)
    }
}
