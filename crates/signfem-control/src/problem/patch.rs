//! The cells around a corner that one element stands for.

use std::collections::BTreeMap;

use signfem_mesh::vector::{add_scaled, cross, difference, distance};
use signfem_mesh::{Facet, Mesh, Point};

/// A polygon around a corner of a 2D mesh, for a [corner element](crate::Transmission::corner_elements).
///
/// It stays the same polygon on every refinement of the mesh that it was made on, and its element gains
/// accuracy as the cells along its outline are divided.
#[derive(Debug, Clone, PartialEq)]
pub struct Patch {
    /// Anticlockwise, with the corner first. On the edge of a periodic cell, the corner has several images.
    triangles: Vec<[Point; 3]>,
}

impl Patch {
    /// The cells that have the vertex at `corner`. `None` if there is no such vertex, or if their far
    /// edges touch another region or the boundary: bisect them first.
    pub fn around(mesh: &Mesh, corner: Point) -> Option<Self> {
        let images = images(mesh, corner);
        let triangle = |facet: Facet| {
            let (cell, local) = (facet.cell as usize, usize::from(facet.local));
            let beyond = mesh.neighbour(facet)?.cell as usize;
            let vertices = [0, 1, 2].map(|step| mesh.cell(cell)[(local + step) % 3]);
            let is_clear = mesh.region(beyond) == mesh.region(cell)
                && !mesh
                    .cell(beyond)
                    .iter()
                    .any(|vertex| images.contains(vertex));
            is_clear.then(|| vertices.map(|vertex| mesh.vertices()[vertex as usize]))
        };
        let far_edges = cells_with(mesh, &images)
            .flat_map(|cell| mesh.cell_facets(cell))
            .filter(|facet| {
                images.contains(&mesh.cell(facet.cell as usize)[usize::from(facet.local)])
            });
        let mut triangles: Vec<_> = far_edges.map(triangle).collect::<Option<_>>()?;
        triangles.sort_by_key(|triangle| triangle[0] != corner);
        let (patch, [low, high]) = (Self { triangles }, mesh.bounding_box());
        // In a lattice it must not meet itself.
        let fits =
            !mesh.is_periodic() || (0..2).all(|axis| 2.0 * patch.radius() < high[axis] - low[axis]);
        (mesh.dimension() == 2 && !images.is_empty() && fits).then_some(patch)
    }

    /// The cells that have the vertex at `corner`, or an image of it.
    pub fn cells_at(mesh: &Mesh, corner: Point) -> Vec<usize> {
        cells_with(mesh, &images(mesh, corner)).collect()
    }

    /// Where the corner is.
    pub fn corner(&self) -> Point {
        self.triangles[0][0]
    }

    /// How far it reaches from the corner.
    pub fn radius(&self) -> f64 {
        let reach = |&[corner, a, b]: &[Point; 3]| distance(corner, a).max(distance(corner, b));
        self.triangles.iter().map(reach).fold(0.0, f64::max)
    }

    /// Its cells on a refinement of its mesh, rising, each with the corner's vertex.
    pub fn cells(&self, mesh: &Mesh) -> Vec<(u32, u32)> {
        let mut corners: Vec<Point> = self.triangles.iter().map(|triangle| triangle[0]).collect();
        corners.dedup();
        let mut pending = Vec::new();
        for cell in 0..mesh.cell_count() {
            let is_corner = |vertex: &&u32| corners.contains(&mesh.vertices()[**vertex as usize]);
            pending.extend(
                mesh.cell(cell)
                    .iter()
                    .find(is_corner)
                    .map(|&vertex| (cell as u32, vertex)),
            );
        }
        let mut found = BTreeMap::new();
        while let Some((cell, vertex)) = pending.pop() {
            if found.contains_key(&cell) || !self.holds(mesh, cell as usize, vertex) {
                continue;
            }
            found.insert(cell, vertex);
            let beside = mesh
                .cell_facets(cell as usize)
                .filter_map(|facet| mesh.neighbour(facet));
            pending.extend(beside.map(|other| (other.cell, vertex)));
        }
        found.into_iter().collect()
    }

    fn holds(&self, mesh: &Mesh, cell: usize, vertex: u32) -> bool {
        let corner = mesh.vertices()[vertex as usize];
        let middle = mesh.cell(cell).iter().fold([0.0; 3], |sum, &member| {
            add_scaled(
                sum,
                1.0 / 3.0,
                difference(mesh.vertices()[member as usize], corner),
            )
        });
        let sectors = self
            .triangles
            .iter()
            .filter(|triangle| triangle[0] == corner);
        let edges = sectors.map(|&[_, a, b]| ((), [a, b].map(|end| difference(end, corner))));
        polar(edges, middle).is_some_and(|(_, scale, _)| scale < 1.0)
    }
}

fn cells_with(mesh: &Mesh, vertices: &[u32]) -> impl Iterator<Item = usize> {
    (0..mesh.cell_count()).filter(|&cell| {
        mesh.cell(cell)
            .iter()
            .any(|vertex| vertices.contains(vertex))
    })
}

/// The vertices at `corner`: several on the faces of a periodic mesh.
fn images(mesh: &Mesh, corner: Point) -> Vec<u32> {
    let (firsts, vertex) = (
        mesh.periodic_images(),
        mesh.vertices().iter().position(|&point| point == corner),
    );
    match vertex.and_then(|vertex| firsts.get(vertex)) {
        Some(first) => (0..)
            .zip(&firsts)
            .filter(|pair| pair.1 == first)
            .map(|pair| pair.0)
            .collect(),
        None => Vec::from_iter(vertex.map(|vertex| vertex as u32)),
    }
}

/// The edge with `point = ξ (a + t (b − a))`, and those ξ and t. A point beside a curved arm may lie behind
/// none, and gets the nearest.
pub(crate) fn polar<E>(
    edges: impl Iterator<Item = (E, [Point; 2])>,
    point: Point,
) -> Option<(E, f64, f64)> {
    let place = |(edge, [a, b]): (E, [Point; 2])| {
        let [first, second] =
            [cross(point, b)[2], cross(a, point)[2]].map(|area| area / cross(a, b)[2]);
        let scale = first + second;
        (scale > 0.0 || [first, second] == [0.0; 2])
            .then(|| (edge, scale, if scale > 0.0 { second / scale } else { 0.5 }))
    };
    let beyond = |place: &(E, f64, f64)| (place.2 - 0.5).abs();
    edges
        .filter_map(place)
        .min_by(|a, b| beyond(a).total_cmp(&beyond(b)))
}
