//! From the contents of a file to a valid mesh.

use std::mem::take;
use std::path::Path;

use signfem_mesh::vector::add_scaled;
use signfem_mesh::{Mesh, MeshError, Point};

use crate::contents::Contents;
use crate::elements::Simplices;
use crate::error::{Cause, Coordinates, Failure, Parsed};
use crate::membership::Membership;
use crate::repair::{Contacts, are_loose, first_at_each_place, flatten};
use crate::{Format, MeshFile, Repair};

pub(crate) fn build(path: &Path, mut contents: Contents) -> Parsed<MeshFile> {
    let dimension = contents.dimension().ok_or(Cause::NoCells)?;
    let facet_membership = Membership::new(&contents, dimension - 1);
    let mut membership = Membership::new(&contents, dimension);
    let mut draft = Draft {
        dimension,
        nodes: take(&mut contents.nodes),
        cells: take(&mut contents.elements.0[dimension]),
        facets: take(&mut contents.elements.0[dimension - 1].corners),
    };
    let may_be_loose = matches!(
        contents.format,
        Format::Vtu | Format::LegacyVtk | Format::Arrays
    );
    let are_loose = may_be_loose
        && are_loose(
            draft.nodes.len(),
            &draft.cells.corners,
            dimension,
            membership.sets.len(),
        );
    let mut joined = if are_loose { draft.join_cells() } else { 0 };
    draft.drop_unused_nodes();

    let mut repairs = take(&mut contents.doubts);
    if membership.lost_names && contents.names.keys().any(|key| key.0 == dimension) {
        repairs.push(Repair::GroupsLost);
    }
    if dimension == 2 {
        repairs.extend(flatten(&mut draft.nodes, &mut draft.cells.midpoints)?);
    }
    // Few files list a cell twice, so copies are looked for only once the mesh is refused.
    let mut mesh = draft.mesh(&membership);
    // MSH 2.2 also repeats a cell whose entity is in one group with both signs, as a compound can be.
    for everywhere in [false, true] {
        if mesh.is_err() && (!everywhere || contents.format == Format::Gmsh2) {
            membership.unite_copies(
                &mut draft.cells,
                dimension + 1,
                draft.nodes.len(),
                everywhere,
            );
            mesh = draft.mesh(&membership);
        }
    }
    let mut mesh = mesh?;
    let mut contacts = Contacts::find(&mesh);
    if let Some((targets, repair)) = contacts.merger(&mesh, are_loose) {
        draft.renumber(&targets);
        draft.drop_unused_nodes();
        mesh = draft.mesh(&membership)?;
        contacts = Contacts::find(&mesh);
        match repair {
            Repair::Merged { nodes, .. } if are_loose => joined += nodes,
            _ => repairs.push(repair),
        }
    }
    repairs.extend((joined > 0).then_some(Repair::CellsJoined { nodes: joined }));
    match contacts.judge(&mesh) {
        Err((cell, cause)) => return Err(cause.at(draft.cells.offsets[cell])),
        // Loose cells cannot mean a slit.
        Ok(Some(Repair::Slit { point, .. })) if joined > 0 => {
            return Err(Cause::Unsupported {
                feature: format!("a mesh with hanging nodes, as near {},", Coordinates(&point, dimension)),
                remedy: "Save one whose cells meet corner to corner, such as the mesh before it was refined locally.",
            }
            .into());
        }
        Ok(slit) => repairs.extend(slit),
    }

    let midpoints = take(&mut draft.cells.midpoints);
    if !midpoints.is_empty() {
        let straightened;
        (mesh, straightened) = mesh
            .with_untangled_midpoints(midpoints)
            .map_err(|error| draft.located(error))?;
        repairs.extend(straightened.first().map(|&cell| Repair::Straightened {
            cells: straightened.len(),
            point: mesh.centroid(cell),
            dimension,
        }));
    }
    let facets = facet_membership.corners_by_group(&draft.facets, dimension);
    let labels = facet_membership
        .groups
        .iter()
        .map(|group| group.label().to_owned());
    Ok(MeshFile {
        path: path.to_owned(),
        format: contents.format,
        mesh: mesh.with_facet_groups(labels.zip(facets.iter().map(Vec::as_slice))),
        cell_groups: membership.groups,
        region_groups: membership.sets,
        facet_groups: facet_membership.groups,
        repairs,
    })
}

/// The index that a stray facet has in place of a node that was dropped.
const DROPPED: u32 = u32::MAX;

/// The parts of a mesh, while its nodes may still be renumbered.
struct Draft {
    dimension: usize,
    nodes: Vec<Point>,
    cells: Simplices,
    facets: Vec<u32>,
}

impl Draft {
    /// Merges all coincident nodes, and returns how many of the cells' nodes that removes.
    fn join_cells(&mut self) -> usize {
        let before = self.used_nodes();
        self.renumber(&first_at_each_place(
            &self.nodes,
            &self.cells.corners,
            self.dimension,
        ));
        let count = |used: Vec<bool>| used.into_iter().filter(|&used| used).count();
        count(before) - count(self.used_nodes())
    }

    fn used_nodes(&self) -> Vec<bool> {
        let mut used = vec![false; self.nodes.len()];
        self.cells
            .corners
            .iter()
            .for_each(|&node| used[node as usize] = true);
        used
    }

    fn drop_unused_nodes(&mut self) {
        let used = self.used_nodes();
        if used.iter().all(|&used| used) {
            return;
        }
        let mut targets = vec![DROPPED; used.len()];
        let mut kept = 0;
        for node in (0..used.len()).filter(|&node| used[node]) {
            self.nodes[kept] = self.nodes[node];
            targets[node] = kept as u32;
            kept += 1;
        }
        self.nodes.truncate(kept);
        self.renumber(&targets);
    }

    fn renumber(&mut self, targets: &[u32]) {
        let ends = self.cells.midpoints.iter_mut().flat_map(|(edge, _)| edge);
        let all = self
            .cells
            .corners
            .iter_mut()
            .chain(&mut self.facets)
            .chain(ends);
        all.for_each(|node| *node = targets.get(*node as usize).copied().unwrap_or(DROPPED));
    }

    fn mesh(&self, membership: &Membership) -> Parsed<Mesh> {
        Mesh::new(
            self.dimension,
            self.nodes.clone(),
            self.cells.corners.clone(),
        )
        .and_then(|mesh| mesh.with_regions(membership.set_names(), membership.set_of.clone()))
        .map_err(|error| self.located(error))
    }

    /// Puts an error about a cell in the file's terms: its line and its centre.
    fn located(&self, error: MeshError) -> Box<Failure> {
        let dimension = self.dimension;
        let centre = |cell: usize| {
            let corners = self.cells.corners[cell * (dimension + 1)..]
                .iter()
                .take(dimension + 1);
            let weight = 1.0 / (dimension + 1) as f64;
            corners.fold([0.0; 3], |sum, &node| {
                add_scaled(sum, weight, self.nodes[node as usize])
            })
        };
        let (cell, cause) = match error {
            MeshError::FlatCell { cell } => (
                cell,
                Cause::FlatCell {
                    point: centre(cell),
                    dimension,
                },
            ),
            MeshError::InvertedCell { cell } => (
                cell,
                Cause::InvertedCell {
                    point: centre(cell),
                    dimension,
                },
            ),
            MeshError::DuplicateCell { cell, .. } | MeshError::OverlappingCells { cell, .. } => (
                cell,
                Cause::FoldedCell {
                    point: centre(cell),
                    dimension,
                },
            ),
            other => return Cause::Invalid(other).into(),
        };
        cause.at(self.cells.offsets[cell])
    }
}
