//! The library's mesh under the problem's names.

use super::media::Media;
use signfem_maxwell::Section;
use signfem_mesh::{Mesh, MeshError};
use signfem_problem::Problem;

/// Its regions are the parts, and then the absorber's share of each that is not a region of the problem.
pub(super) fn named(problem: &Problem, media: &Media, section: Section) -> Mesh {
    let (mut names, bodies) = (problem.region_names(), problem.regions.len());
    let (count, slabs) = (names.len(), media.slab_parts(problem));
    let absorbers = Vec::from_iter(
        names[bodies..]
            .iter()
            .map(|name| format!("absorber in {name}")),
    );
    names.extend(absorbers);
    let region = |(cell, &absorbs): (usize, &bool)| {
        let material = section.mesh.region(cell);
        material.checked_sub(bodies).map_or(material, |slab| {
            slabs[slab] + usize::from(absorbs) * (count - bodies)
        }) as u32
    };
    let regions = section.absorbs.iter().enumerate().map(region).collect();
    (section.mesh.with_regions(names, regions)).expect("each cell has a named region")
}

/// The part that a region of that `mesh` is made of.
pub(super) fn part(problem: &Problem, mesh: &Mesh, region: usize) -> usize {
    let around = (mesh.region_names().len() - problem.regions.len()) / 2;
    region - around * usize::from(region >= problem.regions.len() + around)
}

/// The cells outside the absorber, where the field is true.
pub(super) struct Inner {
    /// Its arcs are parabolas, which is enough to show it.
    pub(super) mesh: Mesh,
    /// Each cell's number in the whole.
    pub(super) cells: Vec<usize>,
}

impl Inner {
    pub(super) fn of(problem: &Problem, whole: &Mesh) -> Result<Self, MeshError> {
        let is_inner =
            |&cell: &usize| part(problem, whole, whole.region(cell)) == whole.region(cell);
        let cells = Vec::from_iter((0..whole.cell_count()).filter(is_inner));
        let (mut numbers, mut vertices) = (vec![None; whole.vertex_count()], Vec::new());
        let (mut corners, mut bends) = (Vec::new(), Vec::new());
        for &cell in &cells {
            let old = whole.cell(cell);
            let new = [0, 1, 2].map(|corner| {
                *numbers[old[corner] as usize].get_or_insert_with(|| {
                    vertices.push(whole.vertices()[old[corner] as usize]);
                    vertices.len() as u32 - 1
                })
            });
            corners.extend(new);
            bends.extend([[0, 1], [1, 2], [2, 0]].into_iter().filter_map(|[a, b]| {
                Some(([new[a], new[b]], whole.edge_midpoint(old[a], old[b])?))
            }));
        }
        let regions = cells
            .iter()
            .map(|&cell| whole.region(cell) as u32)
            .collect();
        let straight =
            Mesh::new(2, vertices, corners)?.with_regions(whole.region_names().into(), regions)?;
        Ok(Self {
            mesh: straight.with_untangled_midpoints(bends)?.0.revolved()?,
            cells,
        })
    }
}
