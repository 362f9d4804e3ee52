//! The outer boundary that stands for infinity in an applied field.

use signfem_mesh::vector::{add_scaled, determinant, difference, distance, dot, scaled};
use signfem_mesh::{Facet, Mesh, Point};
use std::collections::{HashMap, HashSet};

pub(crate) struct OpenDomain {
    pub(crate) outer: Vec<Facet>,
    /// The walls of holes.
    pub(crate) inner: Vec<Facet>,
    pub(crate) center: Point,
    /// The farthest that holes, and regions off the outer boundary, lie from the centre.
    pub(crate) reach: f64,
    /// The regions on the outer boundary.
    pub(crate) hosts: Vec<usize>,
}

impl OpenDomain {
    pub(crate) fn of(mesh: &Mesh) -> Self {
        let (outer, inner) = split_boundary(mesh);
        let rim: Vec<Point> = corners(mesh, &outer).collect();
        let center = fit_center(&rim, mesh.dimension());
        let mut hosts: Vec<_> = outer
            .iter()
            .map(|facet| mesh.region(facet.cell as usize))
            .collect();
        hosts.sort_unstable();
        hosts.dedup();
        let particle = (0..mesh.cell_count()).filter(|&cell| !hosts.contains(&mesh.region(cell)));
        let reach = (particle.flat_map(|cell| mesh.cell(cell)))
            .map(|&vertex| mesh.vertices()[vertex as usize])
            .chain(corners(mesh, &inner))
            .fold(0.0, |reach, point| distance(point, center).max(reach));
        Self {
            outer,
            inner,
            center,
            reach,
            hosts,
        }
    }
}

fn corners<'a>(mesh: &'a Mesh, facets: &'a [Facet]) -> impl Iterator<Item = Point> + 'a {
    let vertices = facets.iter().flat_map(|&facet| mesh.facet_vertices(facet));
    vertices.map(|vertex| mesh.vertices()[vertex as usize])
}

/// The part of the boundary that is connected to its leftmost vertex, and the rest.
fn split_boundary(mesh: &Mesh) -> (Vec<Facet>, Vec<Facet>) {
    let facets = mesh.boundary_facets();
    let mut around: HashMap<u32, Vec<Facet>> = HashMap::new();
    for &facet in &facets {
        mesh.facet_vertices(facet)
            .for_each(|vertex| around.entry(vertex).or_default().push(facet));
    }
    let x = |vertex: &u32| mesh.vertices()[*vertex as usize][0];
    let leftmost = around
        .keys()
        .copied()
        .min_by(|a, b| x(a).total_cmp(&x(b)).then(a.cmp(b)));
    let mut pending = Vec::from_iter(leftmost);
    let mut outer = HashSet::new();
    while let Some(vertex) = pending.pop() {
        for facet in around.remove(&vertex).unwrap_or_default() {
            if outer.insert(facet) {
                pending.extend(mesh.facet_vertices(facet));
            }
        }
    }
    facets.into_iter().partition(|facet| outer.contains(facet))
}

/// The centre of the circle or sphere that fits best: with q the points less their mean, the
/// solution c of (Σ q qᵀ) c = ½ Σ |q|² q. It is exact for points on one, however they are spread.
fn fit_center(points: &[Point], dimension: usize) -> Point {
    let sum = points
        .iter()
        .fold([0.0; 3], |sum, &point| add_scaled(sum, 1.0, point));
    let mean = scaled(1.0 / points.len() as f64, sum);
    let mut columns = [
        [0.0; 3],
        [0.0; 3],
        [0.0, 0.0, if dimension == 2 { 1.0 } else { 0.0 }],
    ];
    let mut load = [0.0; 3];
    for q in points.iter().map(|&point| difference(point, mean)) {
        columns = [0, 1, 2].map(|axis| add_scaled(columns[axis], q[axis], q));
        load = add_scaled(load, 0.5 * dot(q, q), q);
    }
    [0, 1, 2].map(|axis| {
        let mut replaced = columns;
        replaced[axis] = load;
        mean[axis] + determinant(replaced) / determinant(columns)
    })
}
